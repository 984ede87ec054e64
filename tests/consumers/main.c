/* The least that a program does with the library. */
#include <advecta/advecta.h>

int main(void) {
  double line[] = {0, 1, 2, 3};
  const double shift = 1.5;
  const int64_t n = 4;
  advecta_plan* plan;
  if (advecta_plan_create(&plan, ADVECTA_FLOAT64, 1, &n, 0, 0, 0, "degree=1")) return 1;
  if (advecta_shift(plan, line, line, &shift, 0)) return 2;
  advecta_plan_destroy(plan);
  return line[0] == 2.5 && line[2] == 0.5 ? 0 : 3;
}
