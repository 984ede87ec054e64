// Times a 256 MiB array with lines of 256, split over the ranks with a thread each, against rank 0
// alone with as many threads. The two take turns. Arguments: options, by default Lagrange 5.
#include <unistd.h>

#include <advecta/advecta_mpi.hpp>
#include <algorithm>
#include <cstdio>

#include "bench/workload.h"

namespace advecta::bench {
namespace {

constexpr int64_t kLength = 256;
constexpr int64_t kLines = kMemoryPoints / kLength;

// MPI_Barrier would spin on the core that rank 0's other thread needs.
void meet_asleep() {
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(MPI_COMM_WORLD, &request);
  for (int is_done = 0; MPI_Test(&request, &is_done, MPI_STATUS_IGNORE), is_done == 0;)
    usleep(2000);
}

double median(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return values[values.size() / 2];
}

void compare(const std::string& options, bool strided, int me, int ranks) {
  const Shape piece = {kLength * (me + 1) / ranks - kLength * me / ranks, kLines, strided};
  const Shape whole = {kLength, kLines, strided};
  const Array<double> own(piece.points());
  const Array<double> all(me == 0 ? whole.points() : 0);
  const std::vector<double> shifts = ramp_shifts(kLines);
  const mpi::Plan<double> split(MPI_COMM_WORLD, piece.layout(), 1, options + " tune=off threads=1");
  const Plan<double> alone(whole.layout(), 1,
                           options + " tune=off threads=" + std::to_string(ranks));

  std::vector<double> split_times;
  std::vector<double> ratios;
  for (int round = 0; round < 25; ++round) {
    double start = MPI_Wtime();
    if (me == 0) alone.shift(all.values(), shifts);
    const double threaded = MPI_Wtime() - start;
    meet_asleep();
    MPI_Barrier(MPI_COMM_WORLD);
    start = MPI_Wtime();
    split.shift(own.values(), shifts);
    MPI_Barrier(MPI_COMM_WORLD);
    split_times.push_back(MPI_Wtime() - start);
    ratios.push_back(split_times.back() / threaded);
  }
  if (me > 0) return;
  std::printf("%s, %s: %.1f ms on %d ranks, %.2f times as long as on %d threads\n", options.c_str(),
              strided ? "strided" : "contiguous", 1e3 * median(split_times), ranks, median(ratios),
              ranks);
}

}  // namespace
}  // namespace advecta::bench

int main(int argc, char** argv) {
  int provided = 0;
  int me = 0;
  int ranks = 1;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &me);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  std::vector<std::string> cases(argv + 1, argv + argc);
  if (cases.empty()) cases = {"method=lagrange"};
  for (const std::string& options : cases) {
    for (const bool strided : {true, false}) advecta::bench::compare(options, strided, me, ranks);
  }
  MPI_Finalize();
}
