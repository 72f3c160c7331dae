// Build CGAL's arrangement of unbounded lines, and print what that cost as JSON.
//
//     cgal_driver sweep|incremental FILE
//
// Each row of FILE is three integers, "a b c", for the line a·x + b·y + c = 0.
// The lines must be distinct: given one twice, CGAL 5.5 can miscount in incremental mode.

// Together these make CGAL a little faster than its defaults, and the build uses one thread.
#define CGAL_HAS_NO_THREADS
#define CGAL_USE_GMPXX

#include <CGAL/Arr_linear_traits_2.h>
#include <CGAL/Arrangement_2.h>
#include <CGAL/Exact_predicates_exact_constructions_kernel.h>
#include <CGAL/version.h>

#include <sys/resource.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

namespace {

using Kernel = CGAL::Exact_predicates_exact_constructions_kernel;
using Traits = CGAL::Arr_linear_traits_2<Kernel>;
using Arrangement = CGAL::Arrangement_2<Traits>;
// Lines are x-monotone already. Saying so spares CGAL the pass that would split them.
using Lines = std::vector<Traits::X_monotone_curve_2>;

// CGAL 5.5 can crash once the product of two coefficients overflows a double.
constexpr std::size_t max_digits = 150;

bool is_integer(const std::string& word) {
  const std::string digits = word.substr(word.rfind('-', 0) == 0 ? 1 : 0);
  if (digits.empty() || digits.find_first_not_of("0123456789") != std::string::npos) return false;
  // GMP would read a leading zero as octal.
  return digits == "0" || digits.front() != '0';
}

Kernel::FT exact_number(const std::string& digits) {
  const CGAL::Epeck_ft exact(digits);
  // From a double, the lazy kernel needs no GMP number until one of its filters fails.
  const auto [low, high] = CGAL::to_interval(exact);
  return low == high ? Kernel::FT(low) : Kernel::FT(exact);
}

Lines read_lines(const std::string& path) {
  std::ifstream file(path);
  if (!file) throw std::runtime_error("Cannot open " + path + ".");
  Lines lines;
  for (std::string row; std::getline(file, row);) {
    const std::string place = "Row " + std::to_string(lines.size() + 1);
    std::istringstream words(row);
    std::string a, b, c, extra;
    words >> a >> b >> c >> extra;
    if (!is_integer(a) || !is_integer(b) || !is_integer(c) || !extra.empty())
      throw std::runtime_error(place + ": expected three integers, as in \"1 -2 0\".");
    if (std::max({a.size(), b.size(), c.size()}) > max_digits)
      throw std::runtime_error(place + ": these integers are too long for CGAL. Use at most " +
                               std::to_string(max_digits) + " digits, counting the sign.");
    const Kernel::Line_2 line(exact_number(a), exact_number(b), exact_number(c));
    if (line.is_degenerate())
      throw std::runtime_error(place + ": a and b are both 0, which is no line. Remove the row.");
    lines.emplace_back(line);
  }
  return lines;
}

long long peak_resident_bytes() {
  // Linux carries ru_maxrss over exec, which would charge CGAL for the memory of its caller.
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word;)
    if (long long kibibytes; word == "VmHWM:" && status >> kibibytes) return kibibytes * 1024;

  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
  return usage.ru_maxrss;
#else
  return usage.ru_maxrss * 1024LL;
#endif
}

[[noreturn]] void measure(const Lines& lines, bool sweep) {
  Arrangement arrangement;
  const auto start = std::chrono::steady_clock::now();
  if (sweep)
    CGAL::insert(arrangement, lines.begin(), lines.end());
  else
    for (const auto& line : lines) CGAL::insert(arrangement, line);
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;

  // These counts leave out whatever CGAL keeps at infinity.
  std::cout << "{\"format_version\": 1"
            << ", \"seconds\": " << elapsed.count()
            << ", \"vertices\": " << arrangement.number_of_vertices()
            << ", \"edges\": " << arrangement.number_of_edges()
            << ", \"faces\": " << arrangement.number_of_faces()
            << ", \"peak_bytes\": " << peak_resident_bytes()
            << ", \"cgal_version\": \"" << CGAL_VERSION_STR << "\"}" << std::endl;
  // Leave without freeing the arrangement: that is slow, and is no part of the measurement.
  std::exit(EXIT_SUCCESS);
}

}  // namespace

int main(int argc, char** argv) {
  const std::string mode = argc == 3 ? argv[1] : "";
  if (mode != "sweep" && mode != "incremental") {
    std::cerr << "Usage: cgal_driver sweep|incremental FILE\n";
    return 2;
  }
  try {
    measure(read_lines(argv[2]), mode == "sweep");
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
