/* Two switches must light a lamp, whether or not a fuse has blown.
 *
 *     cc client.c $(pkg-config --cflags --libs qedbf) -o client */

#include <qedbf.h>
#include <stdio.h>

enum { MAINS = 1, BATTERY, BLOWN, FROM_MAINS };

static int fail(qedbf_solver *solver) {
    fprintf(stderr, "%s\n", qedbf_error(solver));
    qedbf_delete(solver);
    return 1;
}

int main(void) {
    qedbf_solver *solver = qedbf_new();
    qedbf_set_option(solver, "verify", "1");
    qedbf_exists(solver, MAINS);
    qedbf_exists(solver, BATTERY);
    qedbf_forall(solver, BLOWN);
    qedbf_add_gate(solver, FROM_MAINS, "and", (int32_t[]){MAINS, -BLOWN}, 2);
    qedbf_add(solver, FROM_MAINS);
    qedbf_add(solver, BATTERY);
    qedbf_add(solver, 0);

    if (qedbf_solve(solver) != QEDBF_TRUE) return fail(solver);
    printf("The battery must be %s.\n", qedbf_value(solver, BATTERY) > 0 ? "on" : "off");

    qedbf_assume(solver, MAINS);
    qedbf_assume(solver, -BATTERY);
    if (qedbf_solve(solver) != QEDBF_FALSE) return fail(solver);
    if (qedbf_failed(solver, -BATTERY)) printf("Without it, the lamp can go out.\n");

    qedbf_delete(solver);
    return 0;
}
