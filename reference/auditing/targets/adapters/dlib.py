"""dlib's compute_lda_transform."""

from reference.auditing.targets.adapters.compiled import CppLibrary


class Dlib(CppLibrary):
    WRAPS = "dlib::compute_lda_transform"
    INSTALL = (
        "install dlib and a C++ compiler (Debian: apt-get install g++ libdlib-dev liblapack-dev)"
    )
    HEADER = "dlib/statistics/lda.h"
    LINKED = ("dlib", "lapack", "blas")
    VERSION = r"EXPECTED_VERSION_(\d+)_(\d+)_(\d+)"
    FIT = """
  dlib::matrix<double> Z = dlib::mat(X.data(), n, m);
  dlib::matrix<double, 0, 1> offset;
  dlib::compute_lda_transform(Z, offset, std::vector<unsigned long>(y.begin(), y.end()));
  for (long i = 0; i < m; ++i)
    for (long j = 0; j < Z.nr(); ++j) G.push_back(Z(j, i));
    """
