from modern._best_subset import best_subset
from modern._stepwise import stepwise, evaluate
from modern._moments import Moments
