"""What the planner means. Nothing here is compiled."""
