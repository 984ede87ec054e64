#define DOCTEST_CONFIG_IMPLEMENT
#include <doctest/doctest.h>
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/task_arena.h>

// Four threads on any machine, so that work is split in more ways than it has cores.
int main(int argc, char** argv) {
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, 4);
  return tbb::task_arena(4).execute([&] { return doctest::Context(argc, argv).run(); });
}
