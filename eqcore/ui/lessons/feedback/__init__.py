"""Lesson 8: feedback between a planner's stages, beside one convex solve."""
