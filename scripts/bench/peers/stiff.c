/* The stiff test problems by CVODE's BDF, with exact Jacobians. Prints [problem, method, seconds, final state] rows. */
#include <cvode/cvode.h>
#include <math.h>
#include <nvector/nvector_serial.h>
#include <stdio.h>
#include <string.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>
#include <time.h>

/* Each writes the rates to f and, if j is not null, the Jacobian to j by rows. */
typedef void Equations(const double *y, double *f, double *j);
#define SET(to, ...) memcpy(to, (double[]){__VA_ARGS__}, sizeof((double[]){__VA_ARGS__}))

static void robertson(const double *y, double *f, double *j) {
  double a = y[0], b = y[1], c = y[2];
  SET(f, -0.04 * a + 1e4 * b * c, 0.04 * a - 1e4 * b * c - 3e7 * b * b, 3e7 * b * b);
  if (j) SET(j, -0.04, 1e4 * c, 1e4 * b, 0.04, -1e4 * c - 6e7 * b, -1e4 * b, 0, 6e7 * b, 0);
}

static void hires(const double *y, double *f, double *j) {
  double bound = 280 * y[5] * y[7], p = 280 * y[7], q = 280 * y[5];
  SET(f, -1.71 * y[0] + 0.43 * y[1] + 8.32 * y[2] + 0.0007, 1.71 * y[0] - 8.75 * y[1],
      -10.03 * y[2] + 0.43 * y[3] + 0.035 * y[4], 8.32 * y[1] + 1.71 * y[2] - 1.12 * y[3],
      -1.745 * y[4] + 0.43 * y[5] + 0.43 * y[6], -bound + 0.69 * y[3] + 1.71 * y[4] - 0.43 * y[5] + 0.69 * y[6],
      bound - 1.81 * y[6], 1.81 * y[6] - bound);
  if (j) SET(j, -1.71, 0.43, 8.32, 0, 0, 0, 0, 0, 1.71, -8.75, 0, 0, 0, 0, 0, 0,
             0, 0, -10.03, 0.43, 0.035, 0, 0, 0, 0, 8.32, 1.71, -1.12, 0, 0, 0, 0,
             0, 0, 0, 0, -1.745, 0.43, 0.43, 0, 0, 0, 0, 0.69, 1.71, -0.43 - p, 0.69, -q,
             0, 0, 0, 0, 0, p, -1.81, q, 0, 0, 0, 0, 0, -p, 1.81, -q);
}

static void oregonator(const double *y, double *f, double *j) {
  double a = y[0], b = y[1], c = y[2], s = 77.27;
  SET(f, s * (b + a * (1 - 8.375e-6 * a - b)), (c - (1 + a) * b) / s, 0.161 * (a - c));
  if (j) SET(j, s * (1 - 1.675e-5 * a - b), s * (1 - a), 0, -b / s, -(1 + a) / s, 1 / s, 0.161, 0, -0.161);
}

static void van_der_pol(const double *y, double *f, double *j) {
  double x = y[0], v = y[1];
  SET(f, v, 1000 * (1 - x * x) * v - x);
  if (j) SET(j, 0, 1, -2000 * x * v - 1, 1000 * (1 - x * x));
}

static struct Problem {
  const char *name;
  Equations *equations;
  int size;
  double start[8], end, atol;
} problems[] = {
    {"robertson", robertson, 3, {1}, 1e11, 1e-24},
    {"hires", hires, 8, {1, 0, 0, 0, 0, 0, 0, 0.0057}, 321.8122, 1e-16},
    {"oregonator", oregonator, 3, {1, 2, 3}, 360, 1e-14},
    {"van-der-pol", van_der_pol, 2, {2}, 2000, 1e-14},
};

static int rate(double t, N_Vector y, N_Vector f, void *data) {
  ((struct Problem *)data)->equations(NV_DATA_S(y), NV_DATA_S(f), NULL);
  return 0;
}

static int jacobian(double t, N_Vector y, N_Vector f, SUNMatrix matrix, void *data, N_Vector a, N_Vector b, N_Vector c) {
  struct Problem *problem = data;
  double rows[64];
  problem->equations(NV_DATA_S(y), NV_DATA_S(a), rows);
  for (int k = 0; k < problem->size * problem->size; k++) SM_ELEMENT_D(matrix, k / problem->size, k % problem->size) = rows[k];
  return 0;
}

static double now(void) {
  struct timespec clock;
  clock_gettime(CLOCK_MONOTONIC, &clock);
  return clock.tv_sec + 1e-9 * clock.tv_nsec;
}

static double solve(struct Problem *problem, double rtol, double *state, SUNContext context) {
  double began = now(), reached;
  memcpy(state, problem->start, sizeof problem->start);
  N_Vector y = N_VMake_Serial(problem->size, state, context);
  SUNMatrix matrix = SUNDenseMatrix(problem->size, problem->size, context);
  SUNLinearSolver dense = SUNLinSol_Dense(y, matrix, context);
  void *cvode = CVodeCreate(CV_BDF, context);
  CVodeInit(cvode, rate, 0, y);
  CVodeSetUserData(cvode, problem);
  CVodeSStolerances(cvode, rtol, problem->atol);
  CVodeSetLinearSolver(cvode, dense, matrix);
  CVodeSetJacFn(cvode, jacobian);
  CVodeSetMaxNumSteps(cvode, 1000000);
  CVode(cvode, problem->end, y, &reached, CV_NORMAL);
  CVodeFree(&cvode);
  SUNLinSolFree(dense);
  SUNMatDestroy(matrix);
  N_VDestroy(y);
  return now() - began;
}

int main(void) {
  SUNContext context;
  SUNContext_Create(NULL, &context);
  char separator = '[';
  for (struct Problem *problem = problems; problem < problems + 4; problem++) {
    for (double digits = 7; digits <= 13; digits += 0.5, separator = ',') {
      double state[8], best = INFINITY;
      for (int run = 0; run < 10; run++) best = fmin(best, solve(problem, pow(10, -digits), state, context));
      printf("%c[\"%s\", \"BDF\", %g, ", separator, problem->name, best);
      for (int i = 0; i < problem->size; i++) printf("%c%.17g", i ? ',' : '[', state[i]);
      printf("]]\n");
    }
  }
  printf("]\n");
  return 0;
}
