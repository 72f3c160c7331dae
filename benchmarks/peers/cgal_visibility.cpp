// Find visibility polygons by CGAL's triangular expansion, and print their cost and areas as JSON.
//
//     cgal_visibility FILE
//
// FILE holds doubles: the number of viewpoints, x y for each, and then x1 y1 x2 y2 for each wall.
// Every viewpoint must be inside a bounded face.

#include "cgal_driver.h"

#include <CGAL/Arr_batched_point_location.h>
#include <CGAL/Arr_segment_traits_2.h>
#include <CGAL/Triangular_expansion_visibility_2.h>

#include <iomanip>
#include <map>
#include <vector>

using Traits = CGAL::Arr_segment_traits_2<Kernel>;
using Plan = CGAL::Arrangement_2<Traits>;
using Point = Kernel::Point_2;
using Place = CGAL::Arr_point_location_result<Plan>::Type;

// CGAL 6 has the standard library's variant, and earlier ones Boost's.
#if CGAL_VERSION_MAJOR >= 6
using std::get;
#else
using boost::get;
#endif

int main(int argc, char** argv) {
  std::ifstream file(argc == 2 ? argv[1] : "", std::ios::binary);
  double count, row[4];
  if (!file.read(reinterpret_cast<char*>(&count), sizeof count)) {
    std::cerr << "Usage: cgal_visibility FILE\n";
    return 2;
  }
  std::vector<Point> eyes;
  while (eyes.size() < count && file.read(reinterpret_cast<char*>(row), sizeof row / 2))
    eyes.emplace_back(row[0], row[1]);
  std::vector<Traits::X_monotone_curve_2> walls;
  while (file.read(reinterpret_cast<char*>(row), sizeof row))
    walls.emplace_back(Point(row[0], row[1]), Point(row[2], row[3]));

  const auto start = std::chrono::steady_clock::now();
  Plan plan;
  CGAL::insert(plan, walls.begin(), walls.end());
  CGAL::Triangular_expansion_visibility_2<Plan, CGAL::Tag_true> expansion(plan);
  std::vector<std::pair<Point, Place>> places;
  CGAL::locate(plan, eyes.begin(), eyes.end(), std::back_inserter(places));
  std::map<Point, double> areas;
  for (const auto& [eye, place] : places) {
    Plan view;
    const auto face = expansion.compute_visibility(eye, get<Plan::Face_const_handle>(place), view);
    auto side = face->outer_ccb();
    do {
      const auto a = side->source()->point() - eye, b = side->target()->point() - eye;
      areas[eye] += (CGAL::to_double(a.x()) * CGAL::to_double(b.y()) -
                     CGAL::to_double(a.y()) * CGAL::to_double(b.x())) / 2;
    } while (++side != face->outer_ccb());
  }
  const Seconds elapsed = std::chrono::steady_clock::now() - start;

  std::cout << std::setprecision(17) << "{\"seconds\": " << elapsed.count() << ", \"areas\": [";
  for (const auto& eye : eyes) std::cout << (&eye == eyes.data() ? "" : ", ") << areas[eye];
  std::cout << "]}\n";
}
