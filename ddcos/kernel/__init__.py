"""The batched SCV: factor order, recursion, moments and the precision ladder. Private."""
