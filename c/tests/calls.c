/* Every call of the header, as a C program makes it. It writes files into the current folder. */

#include <dirent.h>
#include <qedbf.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define EXPECT(condition) expect(condition, #condition, __LINE__)
#define CLAUSE(...) add_clause((int32_t[]){__VA_ARGS__, 0})

static qedbf_solver *solver;

static void expect(int holds, const char *condition, int line) {
    if (holds) return;
    fprintf(stderr, "line %d: %s; last error: %s\n", line, condition, qedbf_error(solver));
    exit(1);
}

static int complains(int code, const char *cause) {
    return code == QEDBF_ERROR && strstr(qedbf_error(solver), cause);
}

static void add_clause(const int32_t *literals) {
    do EXPECT(qedbf_add(solver, *literals) == 0);
    while (*literals++);
}

/* There is a 1 such that for all 2 some 3 differs from it. 1 must be true. */
static void start(void) {
    qedbf_delete(solver);
    solver = qedbf_new();
    EXPECT(qedbf_set_option(solver, "verify", "1") == 0);
    EXPECT(qedbf_exists(solver, 1) == 0 && qedbf_forall(solver, 2) == 0);
    EXPECT(qedbf_add_variable(solver, 3, 2) == 0);
    CLAUSE(1, 2);
    CLAUSE(2, 3);
    CLAUSE(-2, -3);
}

static void frames_and_assumptions(void) {
    start();
    EXPECT(qedbf_solve(solver) == QEDBF_TRUE && qedbf_is_verified(solver));
    EXPECT(qedbf_value(solver, 1) == 1 && qedbf_value(solver, -1) == 1 && !qedbf_value(solver, 3));
    EXPECT(strstr(qedbf_statistics(solver), "solved by ") != NULL);
    EXPECT(qedbf_assume(solver, 9) == 0 && qedbf_assume(solver, -1) == 0);
    EXPECT(qedbf_solve(solver) == QEDBF_FALSE);
    EXPECT(qedbf_failed(solver, -1) && !qedbf_failed(solver, 1) && !qedbf_failed(solver, 9));
    EXPECT(qedbf_push(solver) == 0 && qedbf_add_gate(solver, 4, "xor", (int32_t[]){1, 2}, 2) == 0);
    CLAUSE(4);
    EXPECT(qedbf_solve(solver) == QEDBF_FALSE);
    EXPECT(qedbf_pop(solver) == 0 && qedbf_solve(solver) == QEDBF_TRUE);
}

static void evidence(void) {
    start();
    EXPECT(qedbf_set_option(solver, "strategy", "1") == 0);
    EXPECT(qedbf_set_option(solver, "engine", "expand") == 0);
    EXPECT(qedbf_set_option(solver, "proof", "p.lrat") == 0);
    EXPECT(qedbf_solve(solver) == QEDBF_TRUE);
    EXPECT(qedbf_reply(solver, (int32_t[]){2}, 1) == 0 && qedbf_value(solver, 3) == -3);
    EXPECT(qedbf_write_strategy(solver, "s.aag") == 0 && qedbf_write_solved(solver, "f.qdimacs") == 0);
    EXPECT(qedbf_read(solver, "f.qdimacs") == 0);
    EXPECT(qedbf_check(solver, "s.aag", "p.lrat") == QEDBF_TRUE);
    CLAUSE(-1);
    EXPECT(qedbf_check(solver, "s.aag", NULL) == QEDBF_REJECTED);
    EXPECT(qedbf_write(solver, "g.qcir") == 0);
    start();
    EXPECT(qedbf_solve_file(solver, "g.qcir") == QEDBF_FALSE);
    EXPECT(qedbf_solve_file(solver, "f.qdimacs") == QEDBF_TRUE);
    EXPECT(qedbf_value(solver, 1) == 1 && qedbf_named_value(solver, "1") == 1);
}

static void misuse(void) {
    start();
    EXPECT(qedbf_solve(NULL) == QEDBF_ERROR && qedbf_value(NULL, 1) == 0);
    EXPECT(complains(qedbf_set_option(solver, "engine", "steam"), "steam"));
    EXPECT(complains(qedbf_set_option(solver, "time-limit", "-1"), "seconds"));
    EXPECT(complains(qedbf_set_option(solver, NULL, "1"), "NULL"));
    EXPECT(complains(qedbf_write_strategy(solver, "s.aag"), "no answer"));
    EXPECT(qedbf_assume(solver, 2) == 0 && complains(qedbf_solve(solver), "outermost"));
    EXPECT(qedbf_add(solver, 1) == 0 && complains(qedbf_solve(solver), "closing 0"));
    EXPECT(qedbf_add(solver, 0) == 0 && qedbf_solve(solver) == QEDBF_TRUE);
    EXPECT(qedbf_value(solver, INT32_MIN) == 0 && qedbf_value(solver, 0) == 0);
    EXPECT(complains(qedbf_forall(solver, 1), "in use"));
    EXPECT(complains(qedbf_add(solver, INT32_MIN), "no literal"));
    EXPECT(complains(qedbf_add_gate(solver, 7, "ite", NULL, 0), "no gate"));
    EXPECT(complains(qedbf_solve(solver), "an earlier call has failed: 1 is"));
}

static int stop_at_zero(void *countdown) { return --*(int *)countdown <= 0; }

static void stopping(void) {
    start();
    EXPECT(qedbf_push(solver) == 0);
    for (int place = 1; place <= 4 * 5000; place++)
        qedbf_add(solver, place % 4 ? (10 + rand() % 1000) * (rand() % 2 ? 1 : -1) : 0);
    int countdown = 20;
    EXPECT(qedbf_set_stop(solver, stop_at_zero, &countdown) == 0);
    EXPECT(qedbf_solve(solver) == QEDBF_UNKNOWN && countdown == 0);
    EXPECT(qedbf_set_stop(solver, NULL, NULL) == 0 && qedbf_pop(solver) == 0);
    EXPECT(qedbf_solve(solver) == QEDBF_TRUE);
    EXPECT(qedbf_set_option(solver, "time-limit", "0") == 0);
    EXPECT(qedbf_solve(solver) == QEDBF_UNKNOWN && strstr(qedbf_error(solver), "time limit"));
}

/* A thread that has ended may still be listed, but has no memory. */
static int running_threads(void) {
    int count = 0;
    DIR *tasks = opendir("/proc/self/task");
    for (struct dirent *task; tasks && (task = readdir(tasks));) {
        char path[300];
        unsigned long pages = 0;
        snprintf(path, sizeof path, "/proc/self/task/%s/statm", task->d_name);
        FILE *sizes = task->d_name[0] == '.' ? NULL : fopen(path, "r");
        if (!sizes) continue;
        count += fscanf(sizes, "%lu", &pages) == 1 && pages > 0;
        fclose(sizes);
    }
    if (tasks) closedir(tasks);
    return count;
}

int main(void) {
    frames_and_assumptions();
    evidence();
    misuse();
    stopping();
    EXPECT(running_threads() > 1);
    qedbf_delete(solver);
    solver = NULL;
    EXPECT(running_threads() == 1);
    printf("qedbf %s: all calls pass\n", qedbf_version());
    return 0;
}
