# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     notebook_metadata_filter: -jupytext.text_representation.jupytext_version
#     text_representation:
#       extension: .py
#       format_name: percent
#       format_version: '1.3'
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Lab: how large is the ring?
#
# **In one hour you will predict a law, measure it, and test it against a theory.** You need only this page and a calculator.

# %% tags=["parameters", "remove-cell"]
scale = "paper"  # this chapter stores nothing, so it is the same at either scale

# %% tags=["remove-cell"]
import numpy as np

import janus_lib as jl
from janus_book import explorers
from janus_book.chapter import say

# The answers come from the library, by the steps that the student takes on the page.
grid = {"nx": 64, "ntheta": 16, "scheme": "muscl", "t_end": 3000, "times": 1}
run, measured, predicted = "disc", {}, {}
for ratio in (1.0, 1.2, 1.4, 0.8, 0.6):
    model = jl.Model(threshold_ratio=ratio)
    run = jl.solve_pde(model, initial=run, **grid)
    measured[ratio] = jl.annulus(run).radius
    predicted[ratio] = jl.annulus(jl.ring_theory(model)).radius


def slope(radii):
    return f"{np.log(radii[1.4] / radii[0.6]) / np.log(1.4 / 0.6):.2f}".replace("-", "−")


def answer(text):
    say(f"<details><summary>Answer</summary>\n\n{text}\n\n</details>")


# %% tags=["remove-input"]
explorers.live_explorer()

# %% [markdown]
# | Part | Minutes |
# |---|---|
# | [1. Watch one particle](#watch-one-particle) | 10 |
# | [2. Predict](#predict) | 10 |
# | [3. Measure](#measure) | 15 |
# | [4. Test the law](#test-the-law) | 15 |
# | [5. Explain](#explain) | 10 |
#
# Print this page for a worksheet, which has room to write and no answers. If you know Python, there is [a notebook of the same lab](09c-lab-in-python.ipynb).
#
# Each particle looks ahead, within an angle $\alpha$ to either side. Its *perception* adds up the particles that it sees, and counts one at a distance $d$ as $1/(2\pi d)$. While that sum is above a *threshold* $P^*$, the particle swims forward, and is drawn in orange. Otherwise it waits, and is blue. It cannot steer: its heading only wanders at random.
#
# The explorer shows 500 such particles. Beside them is *the PDE*, an equation for the density of infinitely many. The *radial profiles* are the density at each distance from the group's centre, and the ring's *radius* is where a profile peaks. The explorer runs only while it is on your screen.
#
# ## Watch one particle
#
# Let the ring form. Press *Follow a particle*, and watch until yours has stopped and set off again. Then press that button once more, to go back to full speed.
#
# **Question 1.** Where does the particle wait, and which way does it face then? What ends the wait?

# %% tags=["remove-input"]
answer(
    "It waits near the rim, facing outward, where there are few particles ahead. It swims again once its heading has wandered far enough round to see the crowd. The rim is dense because everyone waits there."
)

# %% [markdown]
# ## Predict
#
# Answer these before you move a slider. The slider gives the threshold as a ratio, $\tau = P^*/P_c$, where $P_c$ is a [standard perception](01-model.ipynb#a-natural-unit-for-the-threshold).
#
# **Question 2.** Shrink a group to half its size, keeping its shape and its number of particles. What happens to each particle's perception?

# %% tags=["remove-input"]
answer("It doubles. The same particles are in view, and every distance $d$ has halved.")

# %% [markdown]
# **Question 3.** At the rim, the perception is about equal to the threshold. Suppose that the group has the same shape at every threshold. Write a law for its radius, as $R \propto \tau^{s}$. Read the PDE's radius at $\tau = 1$, and predict it at 0.6 and at 1.4.

# %% tags=["remove-input"]
answer(
    f"The perception goes as $1/R$, so $R \\propto 1/\\tau$, and $s = -1$. From {measured[1]:.0f} µm at $\\tau = 1$, that predicts {measured[1] / 0.6:.0f} µm at 0.6, and {measured[1] / 1.4:.0f} µm at 1.4."
)

# %% [markdown]
# ## Measure
#
# Leave α at π/2, and set the threshold to 1.00, 1.20, 1.40, 0.80 and 0.60 in turn. At each, wait until the clock shows 3,000 s since the last change, and then press *Record*. At 1.00, where you have changed nothing, wait for *t* to pass 3,000 s.
#
# Each record adds a row to a table under the buttons. It holds the radius of the PDE, of the particles, and of a [theory](10a-why-a-ring.ipynb) that has nothing fitted. When you have five rows, press *Download as CSV*.
#
# <div class="on-paper"><table><thead><tr><th>Threshold τ</th><th>Your prediction, µm</th><th>PDE, µm</th><th>Particles, µm</th><th>Theory, µm</th></tr></thead><tbody><tr><td>0.6</td><td></td><td></td><td></td><td></td></tr><tr><td>0.8</td><td></td><td></td><td></td><td></td></tr><tr><td>1.0</td><td></td><td></td><td></td><td></td></tr><tr><td>1.2</td><td></td><td></td><td></td><td></td></tr><tr><td>1.4</td><td></td><td></td><td></td><td></td></tr></tbody></table></div>
#
# **Question 4.** Does the PDE's radius change by more than you predicted, or by less?

# %% tags=["remove-input"]
answer(
    f"By less. It is {measured[0.6]:.0f} µm at 0.6, and {measured[1.4]:.0f} µm at 1.4. The particles' radius is close to it, but is noisy: record it twice, and it may differ by a few micrometres."
)

# %% [markdown]
# ## Test the law
#
# If $R \propto \tau^{s}$, then $\ln R$ against $\ln\tau$ is a straight line of slope $s$. Plot your five points that way, on paper or in a spreadsheet. From the two ends,
#
# $$
# s = \frac{\ln(R_{1.4}/R_{0.6})}{\ln(1.4/0.6)}.
# $$
#
# **Question 5.** Find $s$ for the PDE, and for the theory. If each radius may be off by 1 µm, can $s$ be −1?

# %% tags=["remove-input"]
error = (1 / measured[0.6] + 1 / measured[1.4]) / np.log(1.4 / 0.6)
answer(
    f"The PDE gives {slope(measured)}, and the theory {slope(predicted)}. Errors of 1 µm move $s$ by {error:.2f} at most. So the simple law fails, and the theory is much closer."
)

# %% [markdown]
# ## Explain
#
# A swimmer goes about one *persistence length* $\ell$ before its heading has wandered. Your table of records gives it.
#
# **Question 6.** Which step of your prediction does this length spoil? Test $R = A/\tau + B$ in its place: find $A$ and $B$ from the two ends, and see whether they give your three other points. Compare $B$ with $\ell$.

# %% tags=["remove-input"]
steep = (measured[0.6] - measured[1.4]) / (1 / 0.6 - 1 / 1.4)
offset = measured[0.6] - steep / 0.6
worst = max(abs(steep / ratio + offset - radius) for ratio, radius in measured.items())
length = model.speed / model.rotational_diffusion
answer(
    f"The group does not keep its shape, because $\\ell$ stays at {length:.0f} µm as the group shrinks. The ends give $A$ = {steep:.0f} µm and $B$ = {offset:.0f} µm, and these match the other points to within {np.ceil(worst):.0f} µm. So over this range, the radius is a part that goes as $1/\\tau$, plus a part that is somewhat less than $\\ell$."
)

# %% [markdown]
# ## Things to try
#
# 1. If $\ell$ is what spoils the law, then shrinking $\ell$ along with the group should mend it. Record a threshold of 1.30, which is 2.2 times 0.60. Then, under *More settings*, raise Dθ to 0.02, which divides $\ell$ by 2.2, and record again. Which of the two has the same $R\tau$ as at 0.60?
#
#    <details><summary>Answer</summary>
#
#    The second: to within a few per cent for the PDE, and more closely still for the theory. It is the ring at 0.60, drawn smaller.
#
#    </details>
#
# 2. Under *Cases to try*, choose *Ring* to start again. Predict what a cone of π/3 does to the radius, and record it.
#
#    <details><summary>Answer</summary>
#
#    The ring shrinks. A narrower cone takes in less of the group beside a particle, so one that heads outward stops sooner.
#
#    </details>
