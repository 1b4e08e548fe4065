"""Integer least squares: recover a vector of integers from noisy linear measurements.

This is how a GNSS receiver resolves carrier-phase ambiguities. The columns are nearly parallel, so rounding
the real solution goes wrong. The runner-up gives the usual ratio test.
"""

import numpy as np

import iqp

rng = np.random.default_rng(4)
truth = rng.integers(-1000, 1000, size=8)
mixing = np.triu(rng.integers(-3, 4, size=(8, 8)), 1) + np.eye(8)
H = np.round(rng.normal(size=(12, 8)) @ mixing, 3)
y = np.round(H @ truth + rng.normal(scale=0.2, size=12), 3)

model = iqp.Model()
x = np.array([model.add_variable() for _ in truth])
model.minimize(sum(residual**2 for residual in H @ x - y))
first, second = model.solve(best=2).best

print("truth  ", truth.tolist())
print("exact  ", list(first.values.values()))
print("rounded", np.linalg.lstsq(H, y, rcond=None)[0].round().astype(int).tolist())
print(f"the runner-up's residual is {float(second.objective / first.objective):.1f} times as large")
