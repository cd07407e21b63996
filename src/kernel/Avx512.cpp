#if defined(__x86_64__)
#include "kernel/Table.hpp"

const HiSchur::Kernels HiSchur::avx512Kernels = table("AVX-512");
#endif
