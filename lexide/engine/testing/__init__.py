"""Running a project's tests, writing new ones, and measuring what they and a text cover."""

from lexide.engine.testing.running import Outcome, Score, SuiteOutcome, faults_of, run_project, run_suites

__all__ = ["Outcome", "Score", "SuiteOutcome", "faults_of", "run_project", "run_suites"]
