// c++ dlib_lda.cpp -ldlib -llapack -lblas && ./a.out
#include <dlib/statistics/lda.h>
#include <array>
#include <cstdio>

// A class is its mean, and how often the four samples around that mean are repeated.
void show(const char *name, std::vector<std::array<double, 3>> classes, double unit) {
  std::vector<double> values;
  std::vector<unsigned long> labels;
  for (unsigned long c = 0; c < classes.size(); ++c)
    for (int i = 0; i < 4 * classes[c][2]; ++i) {
      values.push_back((classes[c][0] + (i & 1 ? 1 : -1)) * unit);
      values.push_back(classes[c][1] + (i & 2 ? 1 : -1));
      labels.push_back(c);
    }
  dlib::matrix<double> Z = dlib::mat(values.data(), labels.size(), 2);
  dlib::matrix<double, 0, 1> offset;
  dlib::compute_lda_transform(Z, offset, labels, 1);
  double x = std::abs(Z(0, 0) * unit), y = std::abs(Z(0, 1));
  printf("%s: (%.2f, %.2f)\n", name, x / std::max(x, y), y / std::max(x, y));
}

int main() {
  // The first direction is (1, 1), in any units.
  show("like units", {{0, 0, 1}, {3, 3, 1}}, 1);
  show("units 1e6 apart", {{0, 0, 1}, {3, 3, 1}}, 1e6);
  // With class sizes in S_b the first direction is (1, 0), and without them (0, 1).
  show("unequal classes", {{2, 0, 9}, {-2, 0, 9}, {0, 3, 1}, {0, -3, 1}}, 1);
}
