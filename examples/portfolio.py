"""A portfolio of least variance in whole lots, for a budget of 10^15 cents, and its efficient frontier."""

import iqp

# For one lot of each asset, in cents: its price, its expected gain, and the covariance of the gains.
price = {"bonds": 9_850, "utilities": 4_120, "retail": 7_305, "chips": 15_990}
gain = {"bonds": 295, "utilities": 206, "retail": 511, "chips": 1_759}
covariance = [
    [155_000, 20_000, -15_000, -60_000],
    [20_000, 245_000, 160_000, 210_000],
    [-15_000, 160_000, 1_730_000, 2_300_000],
    [-60_000, 210_000, 2_300_000, 23_000_000],
]
budget = 10**15

model = iqp.Model()
lots = {asset: model.add_variable(asset, lower=0) for asset in price}
model.add_constraint(sum(price[asset] * lots[asset] for asset in lots) <= budget, "budget")
model.add_constraint(sum(gain[asset] * lots[asset] for asset in lots) >= 0, "gain")
x = list(lots.values())
model.minimize(sum(covariance[i][j] * x[i] * x[j] for i in range(4) for j in range(4)))

percents = [4, 6, 8, 12]
for percent, result in zip(
    percents, model.sweep({"gain": [budget * p // 100 for p in percents]}), strict=True
):
    risk = f"risk {100 * result.objective**0.5 / budget:5.2f}%  {result.values}" if result.values else ""
    print(f"gain {percent:2}%  {result.status}  {risk}".rstrip())
