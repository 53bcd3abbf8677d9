"""The stress test on random jobs, and the sanitizers. Read stress.py first."""
