#include "src/plan/tables/fourier_tables.h"

#include <algorithm>

#include "src/math/chirp.h"
#include "src/math/unit_roots.h"
#include "src/plan/tables/fft_shape.h"

namespace advecta::core {
namespace {

using kernels::divide_up;
using kernels::FourierForm;

kernels::Fft build_fft(int64_t length, const Problem& problem, int largest_radix,
                       TableStore& store) {
  const UnitRoots roots(length);
  const auto root = [&](int64_t k) {  // reproducible plans keep the bits that were released
    return problem.settings.reproducible ? roots(k) : store.as_twiddle(roots(k));
  };
  std::vector<kernels::FftPass> passes;
  std::vector<int32_t> position(length);
  int64_t blocks = 1;
  for (const int radix : radices_of(length, largest_radix)) {
    const int64_t stride = length / blocks / radix;
    const auto twiddle = [&](int64_t i) {
      return root(-(i / (radix - 1)) * (i % (radix - 1) + 1) * blocks);
    };
    passes.push_back({radix, stride,
                      store.complexes(radix, [&](int64_t k) { return root(k * (length / radix)); }),
                      store.complexes(stride * (radix - 1), twiddle)});
    for (int64_t k = 0; k < length; ++k)
      position[k] += static_cast<int32_t>(k / blocks % radix * stride);
    blocks *= radix;
  }
  return {length, store.keep(std::move(passes)), store.keep(std::move(position)).data()};
}

// The modes of a transform, in the order of their positions.
std::vector<int64_t> modes_by_position(const kernels::Fft& fft) {
  std::vector<int64_t> modes(fft.length);
  for (int64_t k = 0; k < fft.length; ++k) modes[fft.position[k]] = k;
  return modes;
}

template <class Tables>
std::unique_ptr<Tables> new_tables(const Problem& problem, FourierForm form, TableStore& store) {
  const Dd scale = ratio(2 * problem.derivative.sign, problem.period());
  auto tables = std::make_unique<Tables>();
  tables->form = form;
  tables->derivative_order = problem.derivative.order;
  tables->series = build_series(kPi.hi / (form == FourierForm::packed ? 4 : 2), store);
  tables->scale = store.reals({&scale, 1});
  return tables;
}

// Per unit of shift, the angles of the modes 0, step, 2 step, ..., counted from mode n/4 if
// centred.
void append_angles(int64_t n, int64_t count, int64_t step, bool centred, std::vector<Dd>& angles) {
  for (int64_t i = 0; i < count; ++i)
    angles.push_back(kPi * ratio((centred ? n : 0) - 4 * i * step, 2 * n));
}

// The length of the first of two tables whose products give `count` values.
int fine_count(int64_t count) {
  int fine = 1;
  while (int64_t{fine} * fine < count) ++fine;
  return fine;
}

void add_packed_along(int64_t n, TableStore& store, kernels::FourStepTables& tables) {
  const int64_t rows = tables.columns.length;
  const UnitRoots root(n);
  tables.lane_tangle =
      store.lane_complexes(1, tables.row_count, [&](int64_t, int64_t lane) { return root(lane); });
  tables.step_tangle =
      store.complexes(tables.steps, [&](int64_t step) { return root(step * rows); });
}

void add_chirp_along(int64_t n, TableStore& store, kernels::FourStepTables& tables) {
  const int64_t rows = tables.columns.length;
  const int64_t columns = tables.rows.length;
  const Chirp chirp(n);
  {
    // The spectrum is as large as its table, and is gone before the chirp's is made.
    const Spectrum spectrum = chirp.filter_spectrum(rows * columns);
    const std::vector<int64_t> modes = modes_by_position(tables.rows);
    tables.spectrum = store.lane_complexes(columns, rows, [&](int64_t position, int64_t row) {
      return spectrum[row + rows * modes[position]];
    });
  }
  tables.chirp = store.lane_complexes(
      divide_up(n, columns), columns,
      [&](int64_t row, int64_t column) { return chirp(std::min(row * columns + column, n - 1)); });
}

}  // namespace

kernels::SineSeries build_series(double largest_angle, TableStore& store, double power) {
  const std::span<const Dd> taylor = sine_cosine_series();
  const auto terms_above = [&](double size) {
    int terms = 0;
    for (double factor = power; std::abs(taylor[terms].hi) * factor > size; terms += 2)
      factor *= largest_angle * largest_angle;
    return terms;
  };
  const int precise_terms =
      store.has_low_words() ? std::max(terms_above(store.truncation() * 0x1p53), 2) : 0;
  return {store.reals(taylor), terms_above(store.truncation()), precise_terms};
}

void build_complex_fourier(const Problem& problem, const Strategy& strategy, TableStore& store,
                           kernels::Job& job) {
  const int64_t n = problem.period();
  const FftShape shape = fft_shape_across(n);
  const bool packed = shape.form == FourierForm::packed;
  auto owner = new_tables<kernels::ComplexFourierTables>(problem, shape.form, store);
  kernels::ComplexFourierTables& tables = *owner;
  tables.fft = build_fft(shape.length, problem, strategy.largest_radix, store);

  const int64_t modes = (packed ? n / 4 : n / 2) + 1;
  tables.fine = fine_count(modes);
  tables.coarse = static_cast<int>(divide_up(modes, tables.fine));
  std::vector<Dd> angles;
  append_angles(n, tables.fine, 1, false, angles);
  append_angles(n, tables.coarse, tables.fine, packed, angles);
  tables.angles = store.reals(angles);

  if (packed) tables.tangle = store.complexes(modes, UnitRoots(n));
  if (shape.form == FourierForm::chirp) {
    const Chirp chirp(n);
    const Spectrum spectrum = chirp.filter_spectrum(shape.length);
    const std::vector<int64_t> order = modes_by_position(tables.fft);
    tables.chirp = store.complexes(n, std::cref(chirp));
    tables.spectrum = store.complexes(shape.length, [&](int64_t i) { return spectrum[order[i]]; });
  }
  job.tables = store.keep(std::move(owner));
}

void build_four_step(const Problem& problem, const Strategy& strategy, TableStore& store,
                     kernels::Job& job) {
  const int64_t n = problem.period();
  const FftShape shape = fft_shape_along(n);
  const bool packed = shape.form == FourierForm::packed;
  const int64_t columns = shape.columns;
  const int64_t rows = shape.length / columns;
  auto owner = new_tables<kernels::FourStepTables>(problem, shape.form, store);
  kernels::FourStepTables& tables = *owner;
  tables.columns = build_fft(rows, problem, strategy.largest_radix, store);
  tables.rows = build_fft(columns, problem, strategy.largest_radix, store);
  tables.row_count = packed ? rows / 2 + 1 : rows;

  const int fine = tables.fine = fine_count(columns);
  const UnitRoots root(shape.length);
  tables.twiddles = store.lane_complexes(
      fine + divide_up(columns, fine), tables.row_count, [&](int64_t entry, int64_t row) {
        return root(-row * (entry < fine ? entry : (entry - fine) * fine));
      });

  // Packed modes are turned within rows, and Bluestein's between the column transforms.
  std::vector<Dd> lane_angles;
  std::vector<Dd> step_angles;
  tables.steps = packed ? columns : n / 2 / columns + 1;
  append_angles(n, packed ? tables.row_count : columns, 1, false, lane_angles);
  append_angles(n, tables.steps, packed ? rows : columns, packed, step_angles);
  step_angles.push_back(kPi * 0.5);
  tables.lane_angles = store.reals(lane_angles);
  tables.step_angles = store.reals(step_angles);

  packed ? add_packed_along(n, store, tables) : add_chirp_along(n, store, tables);
  job.tables = store.keep(std::move(owner));
}

}  // namespace advecta::core
