#if defined(__x86_64__)
#include "kernel/Table.hpp"

const HiSchur::Kernels HiSchur::avx2Kernels = table("AVX2");
#endif
