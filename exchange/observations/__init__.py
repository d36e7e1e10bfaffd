"""Reading surveillance files into counted sightings. No position is kept, and no connection is opened."""

from exchange.observations.reader import read_observations
from exchange.observations.tally import Tally

__all__ = ["Tally", "read_observations"]
