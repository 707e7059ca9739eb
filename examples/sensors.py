"""An optimum: which sensors watch every room at the least cost, even if one of them fails?

There must be a purchase with which, for all failures of at most one sensor, each room is watched.
"""

import qedbf

ROOMS = ["hall", "kitchen", "office", "store"]
# The price of each sensor, and the rooms that it sees.
SENSORS = {
    "dome": (9, ["hall", "kitchen", "office", "store"]),
    "north": (4, ["hall", "kitchen"]),
    "south": (4, ["office", "store"]),
    "east": (3, ["kitchen", "office"]),
    "west": (5, ["hall", "store"]),
    "door": (1, ["hall"]),
    "shelf": (2, ["store"]),
}


def main() -> None:
    formula = qedbf.Formula()
    bought = {name: formula.exists(name) for name in SENSORS}
    broken = {name: formula.forall() for name in SENSORS}
    for room in ROOMS:
        working = [bought[it] & ~broken[it] for it in SENSORS if room in SENSORS[it][1]]
        formula.require(formula.at_most(1, broken.values()).implies(formula.any_of(working)))

    prices = {bought[name]: price for name, (price, _) in SENSORS.items()}
    best = formula.minimize(prices, verify=True)
    assert best is not None and best.is_optimal
    purchase = formula.evaluate(best.outer_move)
    print(f"The least cost is {best.value}:", *(it for it in SENSORS if purchase[bought[it]]))


if __name__ == "__main__":
    main()
