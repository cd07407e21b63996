#include "chaos/Density.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

#include "chaos/GaussRule.hpp"
#include "core/Text.hpp"

namespace HiSchur {
namespace {

using Weight = std::function<double(double)>;

constexpr int cellsOfPiece = 16;
/// The first pieces are spaced as the zeros of orthogonal polynomials are. They integrate degrees
/// up to about 1,000.
constexpr int firstPieces = 256;
/// A jump takes about 40 halvings. The limit ends the work on a weight that is noisy.
constexpr int mostHalvings = 2000;

/// Gauss' rule on [0, 1], and the factors that extend the polynomial through its points to 0.
struct PieceRule {
  PieceRule() {
    std::vector<double> steps(cellsOfPiece, 0.0);
    for (int k = 1; k < cellsOfPiece; ++k) steps[k] = k / std::sqrt(16.0 * k * k - 4);
    gauss = gaussRule(std::vector<double>(cellsOfPiece, 0.5), steps, 1);
    toEnd.fill(1);
    for (int i = 0; i < cellsOfPiece; ++i) {
      for (int j = 0; j < cellsOfPiece; ++j)
        toEnd[i] *= i == j ? 1 : gauss.points[j] / (gauss.points[j] - gauss.points[i]);
    }
  }

  GaussRule gauss;
  std::array<double, cellsOfPiece> toEnd = {};
};

const PieceRule& pieceRule() {
  static const PieceRule rule;
  return rule;
}

/// A part of the interval. Its masses and its error are in units of `length`.
struct Piece {
  Piece(const Weight& weight, double from, double to, double length) : left(from), right(to) {
    const PieceRule& rule = pieceRule();
    const double width = (right - left) / length;
    // The error of a piece shows in how far the polynomial through its points misses the weight at
    // its two ends. A kink or a jump anywhere in the piece widens these gaps.
    std::array<double, 2> gaps = {weight(left), weight(right)};
    for (int i = 0; i < cellsOfPiece; ++i) {
      const double value = weight(left + (right - left) * rule.gauss.points[i]);
      masses[i] = value * rule.gauss.weights[i] * width;
      gaps[0] -= rule.toEnd[i] * value;
      gaps[1] -= rule.toEnd[cellsOfPiece - 1 - i] * value;
    }
    const bool divisible = right - left > 0x1p-42 * std::max(std::abs(left), std::abs(right));
    if (divisible) error = std::min(width * (std::abs(gaps[0]) + std::abs(gaps[1])), 1e300);
  }

  double mass() const { return std::accumulate(masses.begin(), masses.end(), 0.0); }

  double left;
  double right;
  std::array<double, cellsOfPiece> masses = {};
  double error = 0;
};

/// Shrinks the interval to where the weight does not underflow, as that of a Gaussian does.
void trimToSupport(const Weight& weight, double& left, double& right) {
  constexpr int samples = 4096;
  for (bool again = true; again;) {
    const double step = (right - left) / samples;
    const auto vanishes = [&](int i) { return weight(left + (i + 0.5) * step) == 0; };
    int first = 0;
    int last = samples - 1;
    while (first < samples && vanishes(first)) ++first;
    if (first == samples) return;
    while (vanishes(last)) --last;
    if (last + 2 < samples) right = left + (last + 2) * step;
    if (first > 1) left += (first - 1) * step;
    again = last - first < samples / 4 && step > 1e-12 * std::abs(right);
  }
}

/// Cuts the interval into pieces, in ascending order. The piece with the largest error is halved
/// until all errors are as small as rounding.
std::vector<Piece> piecesOf(const Weight& weight, double left, double right) {
  const double length = right - left;
  const auto edge = [&](int k) {
    return left + length * std::pow(std::sin(std::acos(0.0) * k / firstPieces), 2);
  };
  std::vector<Piece> pieces;
  double mass = 0;
  for (int k = 0; k < firstPieces; ++k)
    mass += pieces.emplace_back(weight, edge(k), edge(k + 1), length).mass();
  const auto byError = [](const Piece& a, const Piece& b) { return a.error < b.error; };
  std::make_heap(pieces.begin(), pieces.end(), byError);
  for (int k = 0; k < mostHalvings && pieces.front().error > 1e-14 * mass; ++k) {
    std::pop_heap(pieces.begin(), pieces.end(), byError);
    const Piece worst = pieces.back();
    pieces.pop_back();
    const double middle = (worst.left + worst.right) / 2;
    mass -= worst.mass();
    for (const auto& [from, to] : {std::pair(worst.left, middle), std::pair(middle, worst.right)}) {
      mass += pieces.emplace_back(weight, from, to, length).mass();
      std::push_heap(pieces.begin(), pieces.end(), byError);
    }
  }
  std::sort(pieces.begin(), pieces.end(),
            [](const Piece& a, const Piece& b) { return a.left < b.left; });
  return pieces;
}

}  // namespace

Density::Density(const Weight& weight, double left, double right, const std::string& family) {
  if (!std::isnormal(right - left) || right < left) {
    fail("The family \"", family, "\" has the interval from ", left, " to ", right,
         ". Give two finite ends, the lower one first.");
  }
  // The ends themselves may be poles.
  const double margin = 1e-100 * (right - left);
  const Weight checked = [&, first = std::nextafter(left + margin, right),
                          last = std::nextafter(right - margin, left)](double x) {
    const double value = weight(std::max(first, std::min(x, last)));
    if (std::isfinite(value) && value >= 0) return value;
    // A formula that is zero at an end may round to less there.
    if (std::min(x - first, last - x) <= 1e-12 * (last - first)) return 0.0;
    fail("The weight of \"", family, "\" is ", value, " at ", x,
         ", so it is not a density. Give a weight that is finite and not negative.");
  };
  trimToSupport(checked, left, right);
  middle_ = (left + right) / 2;
  radius_ = (right - left) / 2;

  const GaussRule& rule = pieceRule().gauss;
  below_ = {0};
  edges_ = {-1};
  for (const Piece& piece : piecesOf(checked, left, right)) {
    const double start = (piece.left - middle_) / radius_;
    const double width = (piece.right - piece.left) / radius_;
    double share = 0;
    for (int i = 0; i < cellsOfPiece; ++i) {
      nodes_.push_back(start + width * rule.points[i]);
      edges_.push_back(start + width * (share += rule.weights[i]));
      below_.push_back(below_.back() + piece.masses[i]);
      current_.push_back(piece.masses[i]);
    }
  }
  const double mass = below_.back();
  if (!std::isnormal(mass)) {
    fail("The weight of \"", family, "\" has the integral ", mass * (right - left),
         ", so it is not a density. Give an interval on which it is positive.");
  }
  startRecurrence(mass);
}

Density::Density(const std::vector<double>& points, const std::vector<double>& masses,
                 bool discrete)
    : middle_(points.front() / 2 + points.back() / 2),
      radius_(points.back() / 2 - points.front() / 2),
      edges_{-1},
      below_{0},
      discrete_(discrete),
      current_(masses) {
  for (std::size_t i = 0; i < points.size(); ++i) {
    nodes_.push_back((points[i] - middle_) / radius_);
    below_.push_back(below_.back() + masses[i]);
    if (i > 0) edges_.push_back((nodes_[i - 1] + nodes_[i]) / 2);
  }
  edges_.push_back(1);
  // A distribution of n points has only n orthogonal polynomials. A tiny mass, spread between the
  // points, lets the recurrence go on and changes nothing beyond rounding.
  constexpr int background = 512;
  for (int i = 0; discrete && i < background; ++i) {
    nodes_.push_back(std::cos(std::acos(-1.0) * (i + 0.5) / background));
    current_.push_back(1e-15 * below_.back() / background);
  }
  startRecurrence(below_.back());
}

void Density::startRecurrence(double mass) {
  for (double& probability : below_) probability /= mass;
  for (double& value : current_) value = std::sqrt(value / mass);
  previous_.assign(current_.size(), 0.0);
  for (std::size_t i = 0; i + 1 < below_.size(); ++i) masses_.push_back(current_[i] * current_[i]);
}

std::pair<double, double> Density::standardise() {
  const double middle = std::exchange(middle_, 0);
  const double radius = std::exchange(radius_, 1);
  const std::vector<Step> steps = recurrence(2);
  const double deviation = std::sqrt(steps[1].squaredStep);
  radius_ = 1 / deviation;
  middle_ = -steps[0].centre * radius_;
  return {middle + radius * steps[0].centre, radius * deviation};
}

GaussRule Density::rule() const {
  GaussRule own = {{}, masses_};
  for (std::size_t i = 0; i < masses_.size(); ++i)
    own.points.push_back(middle_ + radius_ * nodes_[i]);
  return own;
}

std::vector<Density::Step> Density::recurrence(int count) const {
  const std::lock_guard<std::mutex> lock(mutex_);
  while (static_cast<int>(steps_.size()) < count) {
    long double square = 0;
    long double moment = 0;
    for (std::size_t i = 0; i < nodes_.size(); ++i) {
      square += current_[i] * current_[i];
      moment += nodes_[i] * current_[i] * current_[i];
    }
    // A symmetric weight keeps its exact zeros, and so its sparse triple products.
    const auto centre =
        static_cast<double>(std::abs(moment) < 1e-14 * square ? 0 : moment / square);
    const auto step = static_cast<double>(std::sqrt(square));
    steps_.push_back({centre, step * step});
    for (std::size_t i = 0; i < nodes_.size(); ++i) {
      const double own = current_[i] / step;
      current_[i] = (nodes_[i] - centre) * own - step * previous_[i];
      previous_[i] = own;
    }
  }
  std::vector<Step> steps(steps_.begin(), steps_.begin() + count);
  for (Step& step : steps)
    step = {middle_ + radius_ * step.centre, radius_ * radius_ * step.squaredStep};
  steps[0].squaredStep = 1;
  return steps;
}

double Density::quantile(double probability) const {
  const auto cell = std::lower_bound(below_.begin() + 1, below_.end() - 1, probability) - 1;
  if (discrete_) return middle_ + radius_ * nodes_[cell - below_.begin()];
  const double* edge = &edges_[cell - below_.begin()];
  const double within = (probability - cell[0]) / (cell[1] - cell[0]);
  return middle_ + radius_ * (edge[0] + within * (edge[1] - edge[0]));
}

}  // namespace HiSchur
