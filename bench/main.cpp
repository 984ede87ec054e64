#include "bench/workload.h"

void advecta::bench::add_benchmark(const std::string& name,
                                   const std::function<void(benchmark::State&)>& body) {
  const auto guarded = [body](benchmark::State& state) {
    try {
      body(state);
    } catch (const Error& error) {
      state.SkipWithError(error.what());
    }
  };
  benchmark::RegisterBenchmark(name.c_str(), guarded)->UseRealTime()->Unit(benchmark::kMicrosecond);
}

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  benchmark::AddCustomContext("advecta",
                              std::string(advecta_version()) + ", targets " + advecta_targets());
  advecta::bench::add_shift_benchmarks();
  advecta::bench::add_baseline_benchmarks();
  advecta::bench::add_cliff_benchmarks();
  advecta::bench::add_memory_benchmarks();
  return benchmark::RunSpecifiedBenchmarks() > 0 ? 0 : 1;
}
