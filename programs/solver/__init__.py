"""The one solver: neighbour lists, orderings, partitions, staging queues and HERESI (TRAV10, section 3).

Nodes, columns and partitions count from 0 here; only the records of a random file count from 1.
"""
