"""The searches by name: the module and the class of each. Importing this loads none of them."""

METHODS = {
    "eigen": ("eigen", "Eigen"),
    "cma": ("cmaes", "CmaEs"),
    "bipop": ("cmaes", "Bipop"),
    "one-plus-one": ("one_plus_one", "OnePlusOne"),
    "heuristic": ("heuristic", "Heuristic"),
}
