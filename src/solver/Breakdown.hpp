#pragma once

namespace HiSchur {

/// Why a Krylov method could not go on.
enum class Breakdown { None, NotFinite, IndefiniteMatrix, IndefinitePreconditioner };

}  // namespace HiSchur
