#pragma once

/// \file
/// Replacing a set of files so that a kill or a full disk neither destroys the previous set nor
/// leaves a mixture that looks complete. All of this runs on one rank.

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace HiSchur {

/// Writes into a hidden folder within the output folder, and moves the files out once all are
/// whole.
class OutputFolder {
 public:
  /// Creates `path` if need be, or throws an Error if it cannot be written. `names` are all the
  /// files that a result may have. The last one marks a result as complete. `option` gave the path.
  OutputFolder(const std::string& path, std::vector<std::string> names,
               std::string option = "--output");
  /// Discards whatever has not been committed.
  ~OutputFolder();
  OutputFolder(const OutputFolder&) = delete;
  OutputFolder& operator=(const OutputFolder&) = delete;

  /// These two do not throw, since other ranks may be sending data. commit() reports their failure.
  void startFile(const std::string& name);
  void write(std::string_view text);

  /// Replaces the previous result, or throws an Error and leaves it in place.
  void commit();

 private:
  void finishFile();
  void noteFailure();

  std::filesystem::path folder_;
  std::filesystem::path staging_;
  std::vector<std::string> names_;
  std::string option_;
  std::string current_;
  int file_ = -1;
  std::string failure_;
};

}  // namespace HiSchur
