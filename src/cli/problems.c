#include "cli/problems.h"

#include <math.h>
#include <string.h>

enum { MAX_STENCIL = 9, JUMP_BLOCK = 8 };
enum { STREAM_SOLUTION = 1, STREAM_COEFFICIENT = 2, STREAM_ROW_SCALE = 3 };

typedef struct {
  int64_t size;
  int64_t at[3];
  double h;
} grid_point;

/* Entries in the order of their columns. */
typedef struct {
  int count;
  int step[MAX_STENCIL][3];
  double value[MAX_STENCIL];
} stencil;

struct rbamg_problem {
  const char *name;
  const char *summary;
  void (*build)(const rbamg_problem *, const grid_point *, stencil *);
  void (*wind)(const double position[3], double w[3]);
  double diffusion;
  int dimensions;
  bool rows_scaled;
};

/* Uniform in (-1, 1): the SplitMix64 finalizer on the index, with one sequence for each stream. */
static double hashed_uniform(uint64_t stream, int64_t index) {
  uint64_t z = ((uint64_t)index + 1) * 0x9e3779b97f4a7c15U + stream * 0xd1b54a32d192ed03U;
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
  z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
  z ^= z >> 31;
  return ((double)(z >> 12) + 0.5) * 0x1p-51 - 1.0;
}

static double coordinate(const grid_point *point, int axis) {
  return (double)(point->at[axis] + 1) * point->h;
}

static void add_entry(stencil *s, int dx, int dy, int dz, double value) {
  s->step[s->count][0] = dx;
  s->step[s->count][1] = dy;
  s->step[s->count][2] = dz;
  s->value[s->count++] = value;
}

/* The 5- or 7-point stencil with these couplings to the lower and upper neighbour on each axis. */
static void build_star(int dimensions, const double lower[3], const double upper[3], stencil *s) {
  double diagonal = 0;
  for (int axis = 0; axis < dimensions; axis++) {
    add_entry(s, -(axis == 0), -(axis == 1), -(axis == 2), -lower[axis]);
    diagonal += lower[axis] + upper[axis];
  }
  add_entry(s, 0, 0, 0, diagonal);
  for (int axis = dimensions - 1; axis >= 0; axis--) {
    add_entry(s, axis == 0, axis == 1, axis == 2, -upper[axis]);
  }
}

/* h^2 (-diffusion Laplace u + w . grad u), first-order upwind. */
static void build_upwind(const rbamg_problem *problem, const grid_point *point, stencil *s) {
  double w[3] = {0, 0, 0}, lower[3], upper[3];
  if (problem->wind) {
    const double position[3] = {coordinate(point, 0), coordinate(point, 1), coordinate(point, 2)};
    problem->wind(position, w);
  }
  for (int axis = 0; axis < 3; axis++) {
    lower[axis] = problem->diffusion + (w[axis] > 0 ? point->h * w[axis] : 0);
    upper[axis] = problem->diffusion - (w[axis] < 0 ? point->h * w[axis] : 0);
  }
  build_star(problem->dimensions == 3 ? 3 : 2, lower, upper, s);
}

/* Bilinear elements for the tensor diag(1, diffusion), rotated by pi / 8. */
static void build_anisotropic(const rbamg_problem *problem, const grid_point *point, stencil *s) {
  (void)point;
  const double angle = atan(1.0) / 2, cosine = cos(angle), sine = sin(angle);
  const double xx = cosine * cosine + problem->diffusion * sine * sine;
  const double yy = sine * sine + problem->diffusion * cosine * cosine;
  const double xy = (1 - problem->diffusion) * cosine * sine;
  for (int dx = -1; dx <= 1; dx++) {
    for (int dy = -1; dy <= 1; dy++) {
      const double stiffness_x = dx ? -1 : 2, mass_x = dx ? 1.0 / 6 : 4.0 / 6;
      const double stiffness_y = dy ? -1 : 2, mass_y = dy ? 1.0 / 6 : 4.0 / 6;
      add_entry(s, dx, dy, 0,
                xx * stiffness_x * mass_y + yy * stiffness_y * mass_x - xy * dx * dy / 2);
    }
  }
}

/* Past the boundary, the coefficient of the nearest point. */
static int64_t jump_block(const grid_point *point, int dx, int dy) {
  int64_t x = point->at[0] + dx, y = point->at[1] + dy;
  if (x < 0 || y < 0 || x >= point->size || y >= point->size) {
    x = point->at[0];
    y = point->at[1];
  }
  return y / JUMP_BLOCK * point->size + x / JUMP_BLOCK;
}

static double jump_coefficient(int64_t block) {
  return pow(10, 3 * hashed_uniform(STREAM_COEFFICIENT, block));
}

static double jump_coupling(const grid_point *point, double own, int dx, int dy) {
  const int64_t block = jump_block(point, dx, dy);
  if (block == jump_block(point, 0, 0)) {
    return own;
  }
  const double other = jump_coefficient(block);
  return 2 * (own * other) / (own + other);
}

static void build_jumps(const rbamg_problem *problem, const grid_point *point, stencil *s) {
  (void)problem;
  const double own = jump_coefficient(jump_block(point, 0, 0));
  const double lower[3] = {jump_coupling(point, own, -1, 0), jump_coupling(point, own, 0, -1), 0};
  const double upper[3] = {jump_coupling(point, own, 1, 0), jump_coupling(point, own, 0, 1), 0};
  build_star(2, lower, upper, s);
}

static void recirculating(const double position[3], double w[3]) {
  const double x = position[0], y = position[1];
  w[0] = 4 * x * (x - 1) * (1 - 2 * y);
  w[1] = -4 * y * (y - 1) * (1 - 2 * x);
}

static void oblique(const double position[3], double w[3]) {
  (void)position;
  w[0] = cos(0.7);
  w[1] = -sin(0.7);
}

static void recirculating_3d(const double position[3], double w[3]) {
  const double x = position[0], y = position[1], z = position[2];
  w[0] = 2 * x * (1 - x) * (2 * y - 1) * z;
  w[1] = -(2 - x) * y * (1 - y) * (2 * z - 1);
  w[2] = -(2 * x - 1) * (2 * y - 1) * z * (1 - z);
}

static const rbamg_problem problems[] = {
    {"poisson2d", "5-point Laplacian", build_upwind, NULL, 1, 2, false},
    {"poisson3d", "7-point Laplacian", build_upwind, NULL, 1, 3, false},
    {"anisotropic", "bilinear elements, diffusion ratio 1e-3, rotated by pi/8", build_anisotropic,
     NULL, 1e-3, 2, false},
    {"jumps", "diffusion from 1e-3 to 1e3, constant on blocks of 8 x 8 points", build_jumps, NULL,
     1, 2, false},
    {"recirc-2", "recirculating flow, diffusion 1e-2", build_upwind, recirculating, 1e-2, 2, false},
    {"recirc-4", "recirculating flow, diffusion 1e-4", build_upwind, recirculating, 1e-4, 2, false},
    {"recirc-6", "recirculating flow, diffusion 1e-6", build_upwind, recirculating, 1e-6, 2, false},
    {"advection", "constant oblique flow, no diffusion", build_upwind, oblique, 0, 2, false},
    {"recirc3d", "recirculating flow in 3D, diffusion 1e-4", build_upwind, recirculating_3d, 1e-4,
     3, false},
    {"scaled-poisson", "poisson2d, each row times a factor from 1e-2 to 1e2", build_upwind, NULL, 1,
     2, true},
    {"scaled-recirc", "recirc-4, each row times a factor from 1e-2 to 1e2", build_upwind,
     recirculating, 1e-4, 2, true},
};

int rbamg_problem_count(void) {
  return (int)(sizeof problems / sizeof problems[0]);
}

const rbamg_problem *rbamg_problem_at(int index) {
  return &problems[index];
}

const rbamg_problem *rbamg_problem_find(const char *name) {
  for (int index = 0; index < rbamg_problem_count(); index++) {
    if (strcmp(problems[index].name, name) == 0) {
      return &problems[index];
    }
  }
  return NULL;
}

const char *rbamg_problem_name(const rbamg_problem *problem) {
  return problem->name;
}

const char *rbamg_problem_summary(const rbamg_problem *problem) {
  return problem->summary;
}

int rbamg_problem_dimensions(const rbamg_problem *problem) {
  return problem->dimensions;
}

int64_t rbamg_problem_rows(const rbamg_problem *problem, int64_t size) {
  int64_t rows = 1;
  for (int axis = 0; axis < problem->dimensions; axis++) {
    if (size < 1 || rows > (INT64_C(1) << 56) / size) {
      return -1;
    }
    rows *= size;
  }
  return rows;
}

/* The last axis runs fastest. Gauss-Seidel feels the order: hypre's AIR does best with this one. */
static grid_point locate(const rbamg_problem *problem, int64_t size, int64_t row) {
  grid_point point = {size, {0, 0, 0}, 1 / (double)(size + 1)};
  for (int axis = problem->dimensions == 3 ? 2 : 1; axis >= 0; axis--, row /= size) {
    point.at[axis] = row % size;
  }
  return point;
}

static int64_t row_distance(const rbamg_problem *problem, int64_t size, const int step[3]) {
  const int64_t in_plane = step[0] * size + step[1];
  return problem->dimensions == 3 ? in_plane * size + step[2] : in_plane;
}

static bool is_interior(const grid_point *point, const int step[3]) {
  for (int axis = 0; axis < 3; axis++) {
    const int64_t at = point->at[axis] + step[axis];
    if (at < 0 || at >= point->size) {
      return false;
    }
  }
  return true;
}

bool rbamg_problem_generate(const rbamg_problem *problem, int64_t size, int64_t first,
                            int64_t count, rbamg_global_rows *matrix) {
  *matrix = (rbamg_global_rows){.rows = count, .cols = rbamg_problem_rows(problem, size)};
  matrix->offsets = rbamg_zeros(count + 1, sizeof(int64_t));
  matrix->columns = rbamg_zeros(count * MAX_STENCIL, sizeof(int64_t));
  matrix->values = rbamg_zeros(count * MAX_STENCIL, sizeof(double));
  if (!matrix->offsets || !matrix->columns || !matrix->values) {
    rbamg_global_rows_free(matrix);
    return false;
  }
  int64_t stored = 0;
  for (int64_t row = first; row < first + count; row++) {
    const grid_point point = locate(problem, size, row);
    const double scale =
        problem->rows_scaled ? pow(10, 2 * hashed_uniform(STREAM_ROW_SCALE, row)) : 1;
    stencil s;
    s.count = 0;
    problem->build(problem, &point, &s);
    for (int k = 0; k < s.count; k++) {
      const int *step = s.step[k];
      if (s.value[k] != 0 && is_interior(&point, step)) {
        matrix->columns[stored] = row + row_distance(problem, size, step);
        matrix->values[stored++] = scale * s.value[k];
      }
    }
    matrix->offsets[row - first + 1] = stored;
  }
  return true;
}

double rbamg_seeded_solution(int64_t index) {
  return hashed_uniform(STREAM_SOLUTION, index);
}

void rbamg_seeded_rhs(const rbamg_global_rows *matrix, double *b) {
  const int64_t width = rbamg_doubles_per_value(matrix->is_complex);
  for (int64_t row = 0; row < matrix->rows; row++) {
    for (int64_t part = 0; part < width; part++) {
      double sum = 0;
      for (int64_t k = matrix->offsets[row]; k < matrix->offsets[row + 1]; k++) {
        sum += matrix->values[k * width + part] * rbamg_seeded_solution(matrix->columns[k]);
      }
      b[row * width + part] = sum;
    }
  }
}
