"""ALGLIB's fisherldan. It returns a whole basis, of which the first k - 1 vectors are G."""

from reference.auditing.targets.adapters.compiled import CppLibrary


class Alglib(CppLibrary):
    WRAPS = "alglib::fisherldan"
    INSTALL = "install ALGLIB and a C++ compiler (Debian: apt-get install g++ libalglib-dev)"
    HEADER = "libalglib/dataanalysis.h"
    LINKED = ("alglib",)
    VERSION = r"ALGLIB (\d+)\.(\d+)\.(\d+)"
    FIT = """
  alglib::real_2d_array table, W;
  table.setlength(n, m + 1);
  for (long i = 0; i < n; ++i)
    for (long j = 0; j <= m; ++j) table[i][j] = j < m ? X[i * m + j] : y[i];
  alglib::ae_int_t info;
  try {
    alglib::fisherldan(table, n, m, k, info, W);
    if (info < 0) throw alglib::ap_error(("info is " + std::to_string(info)).c_str());
  } catch (alglib::ap_error &error) {
    std::ofstream("refused") << error.msg;
    return 0;
  }
  for (long i = 0; i < m; ++i)
    for (long j = 0; j < std::min(k - 1, m); ++j) G.push_back(W[i][j]);
    """
