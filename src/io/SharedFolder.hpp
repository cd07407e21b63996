#pragma once

/// \file
/// An OutputFolder that all ranks write to. Every call is collective, and only rank 0 touches the
/// disk.

#include <functional>
#include <memory>
#include <string>

#include "HiSchur_Types.hpp"
#include "io/OutputFolder.hpp"

namespace HiSchur {

class SharedFolder {
 public:
  /// `open` runs on rank 0, and its Error is thrown on all ranks.
  SharedFolder(const Comm& comm, const std::function<std::unique_ptr<OutputFolder>()>& open);

  /// These two take the text of rank 0.
  void startFile(const std::string& name, const std::string& text);
  void write(const std::string& text);

  /// Writes the items of all ranks in rank order; `append` adds item i of this rank's `count` to a
  /// text. No rank holds more than about a megabyte of it.
  void writeItems(std::size_t count, const std::function<void(std::size_t, std::string&)>& append);

  /// A Matrix Market array file. `array` is on a contiguous map; `comment` is whole lines.
  void writeArray(const std::string& name, const MultiVector& array, const std::string& comment);

  void commit();

 private:
  const Comm& comm_;
  std::unique_ptr<OutputFolder> folder_;
};

}  // namespace HiSchur
