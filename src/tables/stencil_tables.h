#pragma once

#include "kernels/scheme.h"
#include "src/settings.h"
#include "src/tables/table_store.h"

namespace advecta::core {

// Completes a scheme, whose cells, width and boundary are set, for Lagrange, spline or dG.
void build_stencil(const Discretisation& method, int64_t segment, TableStore& store,
                   kernels::Scheme& scheme);

}  // namespace advecta::core
