#pragma once

#include "problem/Problem.hpp"

namespace HiSchur::Benchmark {

/// The diffusion problem of `parameters` with P1 elements on an irregular triangulation of the unit
/// square: a grid with jittered nodes and random diagonals. Each rank owns a strip of the square,
/// as after partitioning, and numbers its nodes at random.
Problem assembleOnScatteredMesh(const Teuchos::ParameterList& parameters,
                                const Teuchos::RCP<const Comm>& comm);

}  // namespace HiSchur::Benchmark
