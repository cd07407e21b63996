#pragma once

/// \file
/// The Matrix Market parser. Tpetra's reader refuses many spellings that real files use, and trusts
/// the sizes in the header.

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace HiSchur {

/// Indices count from 0.
struct MarketEntry {
  std::int32_t row;
  std::int32_t column;
  double value;
};

struct MarketMatrix {
  std::int32_t rows = 0;
  std::int32_t columns = 0;
  /// Both triangles, sorted by row and then column, with duplicates summed. The zeros of an array
  /// file are left out.
  std::vector<MarketEntry> entries;
};

/// Parses decoded `text`, or throws an Error with `path`, the line and the cause. Time and memory
/// follow the length of the text, whatever its header claims.
MarketMatrix parseMatrixMarket(std::string_view text, const std::string& path);

}  // namespace HiSchur
