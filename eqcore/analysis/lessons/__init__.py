"""The numbers behind the lessons, one file a lesson. Each comes from the solver or its parts."""
