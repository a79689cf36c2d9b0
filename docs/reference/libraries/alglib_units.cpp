// c++ alglib_units.cpp -lalglib && ./a.out
// Two classes around (0, 0) and (3, 3), with round scatter: the direction is (1, 1), in any units.
#include <cstdio>
#include <libalglib/dataanalysis.h>

int main() {
  for (double unit : {1.0, 1e7}) {
    alglib::real_2d_array table, W;
    table.setlength(8, 3);
    for (int i = 0; i < 8; ++i) {
      table[i][0] = (3 * (i / 4) + (i & 1 ? 1 : -1)) * unit;
      table[i][1] = 3 * (i / 4) + (i & 2 ? 1 : -1);
      table[i][2] = i / 4;
    }
    alglib::ae_int_t info;
    alglib::fisherldan(table, 8, 2, 2, info, W);
    printf("unit %g: info %d, slope %.2f\n", unit, int(info), W[1][0] / (W[0][0] * unit));
  }
}
