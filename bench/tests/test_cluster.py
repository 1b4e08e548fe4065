"""The estimate for many workers respects both the work and the order of the subtrees."""

import unittest

from yardstick.cluster import Subtree, makespan


class Makespan(unittest.TestCase):
    def test_children_wait_for_their_parent_and_for_a_worker(self) -> None:
        tree = {0: Subtree(1, [1, 2, 3, 9]), 1: Subtree(4, []), 2: Subtree(2, []), 3: Subtree(2, [])}
        self.assertEqual([makespan(tree, workers, 0) for workers in (1, 2, 64)], [9, 5, 5])
        self.assertEqual(makespan(tree, 64, 0.5), 6)
