/* The Fourier shift through oneMKL, for bench/peers.py. Its plans live as long as the process. */
#include <mkl.h>
#include <stdbool.h>
#include <stdlib.h>

typedef struct {
  long n, lines, line_stride, step, period;
  long block, pitch;
  double* buffer; /* if the lines are gathered first */
  double* modes;
  DFTI_DESCRIPTOR_HANDLE forward, backward;
} MklShift;

static DFTI_DESCRIPTOR_HANDLE describe(const MklShift* self, bool is_forward) {
  const MKL_LONG real_strides[] = {0, self->buffer ? 1 : self->step};
  const MKL_LONG mode_strides[] = {0, 1};
  const MKL_LONG real_distance = self->buffer ? self->n : self->line_stride;
  DFTI_DESCRIPTOR_HANDLE handle = NULL;
  DftiCreateDescriptor(&handle, DFTI_DOUBLE, DFTI_REAL, 1, self->n);
  DftiSetValue(handle, DFTI_PLACEMENT, DFTI_NOT_INPLACE);
  DftiSetValue(handle, DFTI_CONJUGATE_EVEN_STORAGE, DFTI_COMPLEX_COMPLEX);
  DftiSetValue(handle, DFTI_NUMBER_OF_TRANSFORMS, self->block);
  DftiSetValue(handle, DFTI_INPUT_STRIDES, is_forward ? real_strides : mode_strides);
  DftiSetValue(handle, DFTI_OUTPUT_STRIDES, is_forward ? mode_strides : real_strides);
  DftiSetValue(handle, DFTI_INPUT_DISTANCE, is_forward ? real_distance : self->pitch);
  DftiSetValue(handle, DFTI_OUTPUT_DISTANCE, is_forward ? self->pitch : real_distance);
  DftiCommitDescriptor(handle);
  return handle;
}

/* `lines` is 1 or a multiple of 16. Line l has the phases in row l % period of the table. */
MklShift* mkl_shift_create(long n, long lines, long line_stride, long step, long period,
                           int gathers) {
  MklShift* self = malloc(sizeof(MklShift));
  const long block = lines > 1 ? 16 : 1;
  const long pitch = (n / 2 + 4) / 4 * 4;
  *self = (MklShift){n,
                     lines,
                     line_stride,
                     step,
                     period,
                     block,
                     pitch,
                     gathers ? mkl_malloc(sizeof(double) * n * block, 64) : NULL,
                     mkl_malloc(2 * sizeof(double) * pitch * block, 64),
                     NULL,
                     NULL};
  self->forward = describe(self, true);
  self->backward = describe(self, false);
  return self;
}

static void multiply(long count, double* restrict modes, const double* restrict phases) {
  for (long k = 0; k < 2 * count; k += 2) {
    const double real = modes[k] * phases[k] - modes[k + 1] * phases[k + 1];
    modes[k + 1] = modes[k] * phases[k + 1] + modes[k + 1] * phases[k];
    modes[k] = real;
  }
}

void mkl_shift(const MklShift* self, double* data, const double* phases) {
  const long n = self->n;
  const long count = n / 2 + 1;
  for (long first = 0; first < self->lines; first += self->block) {
    double* lines = data + first * self->line_stride;
    double* real = self->buffer ? self->buffer : lines;
    for (long j = 0; self->buffer && j < n; ++j) {
      for (long l = 0; l < self->block; ++l)
        real[l * n + j] = lines[l * self->line_stride + j * self->step];
    }
    DftiComputeForward(self->forward, real, self->modes);
    for (long l = 0; l < self->block; ++l) {
      multiply(count, self->modes + 2 * l * self->pitch,
               phases + 2 * count * ((first + l) % self->period));
    }
    DftiComputeBackward(self->backward, self->modes, real);
    for (long j = 0; self->buffer && j < n; ++j) {
      for (long l = 0; l < self->block; ++l)
        lines[l * self->line_stride + j * self->step] = real[l * n + j];
    }
  }
}
