#include "io/OutputFolder.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <system_error>
#include <utility>

#include "core/Text.hpp"

namespace HiSchur {

namespace fs = std::filesystem;

OutputFolder::OutputFolder(const std::string& path, std::vector<std::string> names,
                           std::string option)
    : folder_(path), names_(std::move(names)), option_(std::move(option)) {
  const auto refuse = [&](const std::string& cause) {
    fail("Cannot write to the output folder \"", path, "\": ", cause, ". Give another ", option_,
         ".");
  };
  std::error_code error;
  fs::create_directories(folder_, error);
  if (error) refuse(error.message());
  for (const std::string& name : names_) {
    if (fs::is_directory(folder_ / name, error)) refuse(name + " in it is a folder");
  }
  std::string staging = (folder_ / ".hischur-XXXXXX").string();
  if (mkdtemp(staging.data()) == nullptr) refuse(std::generic_category().message(errno));
  staging_ = staging;
}

OutputFolder::~OutputFolder() {
  if (file_ >= 0) close(file_);
  std::error_code ignored;
  if (!staging_.empty()) fs::remove_all(staging_, ignored);
}

void OutputFolder::noteFailure() {
  const std::string cause = std::generic_category().message(errno);
  if (failure_.empty()) failure_ = concat('"', (folder_ / current_).string(), "\": ", cause);
}

void OutputFolder::finishFile() {
  if (file_ < 0) return;
  // EINVAL: the file system cannot synchronise.
  if (fsync(file_) != 0 && errno != EINVAL) noteFailure();
  if (close(std::exchange(file_, -1)) != 0) noteFailure();
}

void OutputFolder::startFile(const std::string& name) {
  finishFile();
  current_ = name;
  file_ = creat((staging_ / name).c_str(), 0666);
  if (file_ < 0) noteFailure();
}

void OutputFolder::write(std::string_view text) {
  while (!text.empty() && failure_.empty()) {
    const ssize_t written = ::write(file_, text.data(), text.size());
    if (written >= 0) {
      text.remove_prefix(written);
    } else if (errno != EINTR) {
      noteFailure();
    }
  }
}

void OutputFolder::commit() {
  finishFile();
  if (!failure_.empty()) {
    fail("Cannot write ", failure_, ". Free some space or give another ", option_,
         ". Any previous result is untouched.");
  }
  // The last name marks a result as complete. The old files are moved aside, beginning with that
  // one, and then the new files are moved in, ending with it. Old files that the new result lacks
  // are moved aside too, since they would pass for a part of it.
  std::vector<std::pair<fs::path, fs::path>> moves;
  const bool hasResult = fs::exists(folder_ / names_.back());
  for (auto name = names_.rbegin(); name != names_.rend(); ++name) {
    if (!fs::exists(folder_ / *name) || !(hasResult || fs::exists(staging_ / *name))) continue;
    moves.emplace_back(folder_ / *name, staging_ / ("previous-" + *name));
  }
  for (const std::string& name : names_) {
    if (fs::exists(staging_ / name)) moves.emplace_back(staging_ / name, folder_ / name);
  }
  std::error_code error;
  std::size_t done = 0;
  for (; done < moves.size(); ++done) {
    fs::rename(moves[done].first, moves[done].second, error);
    if (error) break;
  }
  if (!error) return;
  const std::string cause = concat('"', moves[done].first.string(), "\": ", error.message());
  for (error.clear(); done > 0 && !error; --done) {
    fs::rename(moves[done - 1].second, moves[done - 1].first, error);
  }
  fail("Cannot move ", cause, ". The new result is kept in \"",
       std::exchange(staging_, {}).string(), "\".");
}

}  // namespace HiSchur
