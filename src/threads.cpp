#include "src/threads.h"

#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/partitioner.h>
#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>
#include <unistd.h>

#include <algorithm>

#include "src/float_environment.h"

namespace advecta::core {
namespace {

// Zero only for calls from other static initialisers, which come before any fork.
const pid_t kLoadingProcess = getpid();

}  // namespace

int available_threads(int ceiling) {
  if (ceiling == 1 || (kLoadingProcess != 0 && getpid() != kLoadingProcess)) return 1;
  const int arena = tbb::this_task_arena::max_concurrency();
  return ceiling == 0 ? arena : std::min(ceiling, arena);
}

int workers_for(int64_t points, int64_t grain, int ceiling) {
  if (points / 2 < grain) return 1;
  return static_cast<int>(std::min<int64_t>(points / grain, available_threads(ceiling)));
}

void run_on_threads(int workers, const std::function<void(int)>& work) {
  // A task runs with the arena's floating-point modes, not with its caller's.
  const auto task = [&](int worker) {
    const DefaultFloatEnvironment environment;
    work(worker);
  };
  // Cancelling the host's task group must not leave an array half shifted, and while it waits
  // this thread must not start the host's tasks in our floating-point modes.
  tbb::task_group_context uncancelled(tbb::task_group_context::isolated);
  tbb::this_task_arena::isolate(
      [&] { tbb::parallel_for(0, workers, task, tbb::static_partitioner(), uncancelled); });
}

}  // namespace advecta::core
