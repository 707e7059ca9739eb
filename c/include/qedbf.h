/* qedbf: a solver for quantified Boolean formulas that proves every answer.
 *
 * A literal is a signed number, as in DIMACS. A call that fails returns QEDBF_ERROR, and
 * qedbf_error tells why. Text is UTF-8, and text that a solver returns lasts until its next call.
 * A solver takes one call at a time, from any thread.
 *
 * c/header writes this file from c/src. */

#ifndef QEDBF_H
#define QEDBF_H

#include <stddef.h>
#include <stdint.h>

// The formula is true.
#define QEDBF_TRUE 10

// The formula is false.
#define QEDBF_FALSE 20

// A limit or the stop callback has ended the call.
#define QEDBF_UNKNOWN 0

// Bad input or usage, or a self-check has failed.
#define QEDBF_ERROR -1

// The evidence proves nothing.
#define QEDBF_REJECTED -2

typedef struct qedbf_solver qedbf_solver;

// Returns nonzero to stop. It must return, and must not call its solver.
typedef int (*qedbf_stop)(void *data);

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The version of the library.
const char *qedbf_version(void);

// A solver with the empty formula.
qedbf_solver *qedbf_new(void);

// Frees a solver, and waits for the end of its threads. NULL is allowed.
void qedbf_delete(qedbf_solver *solver);

// Why the last call that failed, or ended unknown, did so.
const char *qedbf_error(const qedbf_solver *solver);

// Adds an existential variable that moves after all universal ones so far. This call and those
// up to qedbf_read return 0. After one has failed, solving fails too, until qedbf_read succeeds.
int qedbf_exists(qedbf_solver *solver, int32_t variable);

// Adds a universal variable that moves after all existential ones so far.
int qedbf_forall(qedbf_solver *solver, int32_t variable);

// Adds a variable at any level: even is existential, odd universal, and 0 outermost.
int qedbf_add_variable(qedbf_solver *solver, int32_t variable, uint32_t level);

// Makes the unused number `gate` stand for a gate. `kind` is "and", "or", "xor" or "ite".
int qedbf_add_gate(qedbf_solver *solver, int32_t gate, const char *kind, const int32_t *inputs, size_t count);

// Adds a literal to the open clause, or closes it with 0. A number that is new here, in a gate
// or in an assumption becomes an existential variable at level 0.
int qedbf_add(qedbf_solver *solver, int32_t literal);

// Opens a frame of clauses.
int qedbf_push(qedbf_solver *solver);

// Takes back the clauses since the last open qedbf_push. Variables and gates stay.
int qedbf_pop(qedbf_solver *solver);

// Holds the outermost block to this literal, for the next qedbf_solve only.
int qedbf_assume(qedbf_solver *solver, int32_t literal);

// Replaces the formula by that of a file. Variables with names are numbered from 1.
int qedbf_read(qedbf_solver *solver, const char *path);

// Writes the formula as .qdimacs, .qcir, .aag or .aig, and returns 0.
int qedbf_write(qedbf_solver *solver, const char *path);

// Sets an option for all later calls, and returns 0. The names are verify, strategy (0 or 1);
// certificate, proof (a path); engine, form, calculus, without (as for the command); threads,
// seed, time-limit (seconds) and memory-limit (bytes of the whole process).
int qedbf_set_option(qedbf_solver *solver, const char *name, const char *value);

// While it solves or checks, the calling thread asks `stop` about every 10 ms. NULL removes it.
int qedbf_set_stop(qedbf_solver *solver, qedbf_stop stop, void *data);

// Returns QEDBF_TRUE, QEDBF_FALSE, QEDBF_UNKNOWN or QEDBF_ERROR, and forgets the assumptions.
int qedbf_solve(qedbf_solver *solver);

// Solves a file as the command does, and leaves the solver's own formula alone.
int qedbf_solve_file(qedbf_solver *solver, const char *path);

// `literal` if the winner's outer move or last reply makes it true, its negation if false, and
// 0 if it is no part of that.
int32_t qedbf_value(const qedbf_solver *solver, int32_t literal);

// Like qedbf_value, for a variable of a file: 1 for true, -1 for false, or 0.
int qedbf_named_value(const qedbf_solver *solver, const char *name);

// 1 if the owner of the outermost block has lost, and this is among the assumptions that suffice
// for that. Otherwise 0.
int qedbf_failed(const qedbf_solver *solver, int32_t literal);

// 1 if the kernel has confirmed the last answer, and otherwise 0.
int qedbf_is_verified(const qedbf_solver *solver);

// Lines for people: the warnings about the formula and the last answer, and how that was found.
const char *qedbf_statistics(qedbf_solver *solver);

// Plays the strategy against these true literals of the loser, and returns 0. qedbf_value then
// has the winner's variables before the first one that `moves` leaves open.
int qedbf_reply(qedbf_solver *solver, const int32_t *moves, size_t count);

// Writes the strategy as .aag, .aig, .v, .blif or .dot, and returns 0.
int qedbf_write_strategy(qedbf_solver *solver, const char *path);

// Like qedbf_write, for the formula that the last evidence is about: the solved one, with its
// first move held to the assumptions that the evidence rests on.
int qedbf_write_solved(qedbf_solver *solver, const char *path);

// Has the kernel check a proof or a strategy against the formula. `lrat` is the proof of a
// strategy, or NULL. Returns the value that is proved, or QEDBF_REJECTED, QEDBF_UNKNOWN or QEDBF_ERROR.
int qedbf_check(qedbf_solver *solver, const char *evidence, const char *lrat);

#ifdef __cplusplus
} // extern "C"
#endif // __cplusplus

#endif /* QEDBF_H */
