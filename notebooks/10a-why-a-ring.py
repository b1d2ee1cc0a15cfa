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
# # Why is there a ring?
#
# Near the group's edge, a particle that faces outward sees too little to swim, and parks. The swimmers keep arriving, so the parked pile up, and the density rises. Only further out, where few swimmers still head outward, does it fall: the rise comes first, and that is the rim.

# %% tags=["parameters", "remove-cell"]
scale = "paper"  # "quick" computes small versions live
recompute = False  # True ignores the stored results, and computes everything

# %% tags=["remove-cell"]
import warnings
from contextlib import suppress

import numpy as np

import janus_lib as jl
from janus_book import explorers, figures
from janus_book.chapter import listing, say, show, table
from janus_book.figures.closure import is_close, misses_of
from janus_book.stored.results import Results
from janus_lib import _closure

results = Results(scale, recompute=recompute)

# %%
model = jl.Model(alpha=np.pi / 2, threshold_ratio=1.0)
theory, solved = jl.ring_theory(model), jl.solve_radial(model)
show(figures.theory_over_runs(theory, solved, results))

# %% tags=["remove-input"]
ours, true = jl.annulus(theory), jl.annulus(solved)
say(f"""
**That reason can be made into a theory with nothing fitted.** It puts the rim at a radius of {ours.radius:.1f} µm, where it is {ours.width:.1f} µm wide and {ours.contrast:.2f} times as dense as the middle. [Solving the whole PDE](10-true-annulus.ipynb) gives {true.radius:.1f} µm, {true.width:.1f} µm and {true.contrast:.2f}. *This chapter is our own work, and not the paper's.*
""")

# %% [markdown]
# ## Try it
#
# The profile depends on the cone, the threshold and the *persistence length* $\ell = v_0/D_\theta$, which is how far a swimmer goes before it has turned. The right-hand picture shows which headings are parked at each distance from the centre. The theory's density rises where the first of them park.

# %% tags=["remove-input"]
explorers.theory_explorer()

# %% [markdown]
# ## The equation of a round group
#
# Put the origin at the group's centre, with polar coordinates $(r, \varphi)$. A round group looks the same from every side. So the density $\rho$ can depend on a particle's heading $\theta$ only through $\psi = \theta - \varphi$, its angle from outward.

# %% tags=["remove-input"]
show(figures.sketches.polar())

# %% [markdown]
# A swimmer moves outward at $\dot r = v_0\cos\psi$, and sideways at $r\dot\varphi = v_0\sin\psi$. Swimming leaves its heading $\theta$ alone, so $\dot\psi = -\dot\varphi = -(v_0/r)\sin\psi$. As before, $S$ is 1 for a swimmer and 0 for a parked particle. We leave out the small diffusion in space, $D_x$, until the end.
#
# Now count the particles in a thin circular band. A circle's length grows as $r$, so the flow out through it goes as $r\,S\dot r\,\rho$, and the band loses the difference between its two edges. In the same way, each heading loses what the flow $S\dot\psi\,\rho$ carries on to the next. Random turning adds $D_\theta\,\partial_\psi^2\rho$, as in [the PDE](02-methods.ipynb#the-density). In a steady state the three changes cancel. Divided by $v_0$, they are
#
# $$
# \begin{aligned}
# 0 = &-\frac1r\,\partial_r\big(r\,S\cos\psi\,\rho\big) \\
# &+ \frac1r\,\partial_\psi\big(S\sin\psi\,\rho\big) + \frac1\ell\,\partial_\psi^2\rho.
# \end{aligned}
# $$
#
# ## Who is parked?
#
# Write $\bar\rho(r) = \int\rho\,\mathrm{d}\psi$ for the density of all headings together. To find what a particle perceives, use polar coordinates about the particle itself, as in panel B above. A patch at a distance $s$, along a ray at an angle $\beta$ from outward, lies at a radius $\tilde r$ that the law of cosines gives. It has the area $s\,\mathrm{d}s\,\mathrm{d}\beta$, and the weight $1/(2\pi s)$. The two factors of $s$ cancel. So the perception, which the PDE calls $V$, is the density summed along every ray of the cone:
#
# $$
# \begin{aligned}
# V(r, \psi) &= \frac{1}{2\pi}\int_{\psi-\alpha}^{\psi+\alpha}\!\int_0^\infty \bar\rho(\tilde r)\,\mathrm{d}s\,\mathrm{d}\beta, \\
# \tilde r &= \sqrt{r^2 + s^2 + 2rs\cos\beta}.
# \end{aligned}
# $$
#
# Near the edge, a particle that faces outward sees little, and one that faces inward sees the whole group. So the parked headings form one wedge, $|\psi| < c(r)$, whose half-angle is set by $V(r, c) = P^*$. We call $c$ the *parking angle*. In the middle everyone sees enough, and $c = 0$.
#
# ## Three exact facts
#
# These follow from the equation above, without $D_x$, with no further approximation. A prime is a derivative in $r$.
#
# **1. The parked are spread evenly over their wedge.** Where $S = 0$ the equation is $\partial_\psi^2\rho = 0$, so $\rho$ is a straight line in $\psi$. By mirror symmetry that line is level. Call its height $A(r)$.
#
# **2. As many swim in as swim out.** Integrate the equation over all headings. The two derivatives in $\psi$ give nothing, since $\psi$ goes round a circle. That leaves $r\int S\cos\psi\,\rho\,\mathrm{d}\psi$ the same at every radius, and at the centre it is zero:
#
# $$
# \int S\cos\psi\,\rho\,\mathrm{d}\psi = 0.
# $$
#
# **3. The parked drain the swimmers' pressure.** Multiply the equation by $\cos\psi$ before you integrate, and take the second term by parts once, and the third twice. Nothing is left over at the ends, since a circle has none. Two new sums over the swimmers appear,
#
# $$
# \begin{aligned}
# Q &= \int S\cos^2\psi\,\rho\,\mathrm{d}\psi, \\
# T &= \int S\sin^2\psi\,\rho\,\mathrm{d}\psi.
# \end{aligned}
# $$
#
# $Q$ counts how fast the swimmers carry their own outward motion across a circle, just as a gas's pressure does, so it is called the *swim pressure*. $T$ is the same along the circle. The three terms become $-Q' - Q/r$, then $T/r$, and $-\frac1\ell\int\cos\psi\,\rho\,\mathrm{d}\psi$. By fact 2 the swimmers add nothing to that last integral, and by fact 1 the parked add $2A\sin c$. So
#
# $$
# Q' = -\frac{2A\sin c}{\ell} - \frac{Q - T}{r}.
# $$
#
# The first term on the right is the drain. The second comes from the bend of the group's edge, and matters less the larger the group is beside $\ell$.
#
# ## Why diffusion alone has no rim
#
# The usual next step is the *diffusion limit*. It supposes that particles turn so quickly that all headings are about equally common, and that very few are parked. Since $\cos^2\psi$ and $\sin^2\psi$ each average to a half, $Q = T = \bar\rho/2$, and $A = \bar\rho/2\pi$. Fact 3 becomes
#
# $$
# \bar\rho' = -\frac{2\sin c}{\pi\ell}\,\bar\rho.
# $$
#
# The right side is never positive. This density is flat in the middle, and then can only fall: a disc with a soft edge, and no rim. The mistake was to tie the density to the pressure. Parked particles add to the density, but carry no pressure.
#
# ## The one assumption
#
# The exact facts do not say how the swimmers are spread over their headings, so **here we must assume something**. Their density has to meet $A$ at the wedge's edge. It cannot stay at $A$ for every heading: the wedge has taken away outward swimmers, so more would swim in than out, against fact 2. It must therefore fall towards the inward headings. We assume that it falls as an exponential, which never goes negative however steep it is:
#
# $$
# \rho = A\,E, \qquad E = e^{\,b\,(\cos\psi - \cos c)}.
# $$
#
# The tilt $b$ is not free. For each $c$, fact 2 fixes it, by $\int_c^\pi E\cos\psi\,\mathrm{d}\psi = 0$. The swimmers' headings run from $c$ to $\pi$, and again in the mirror image, hence the factors of 2 below. The pressure is $Q = Aq$, with $q = 2\int_c^\pi E\cos^2\psi\,\mathrm{d}\psi$. The density is $2Ac$ of parked particles, and $2A\int_c^\pi E\,\mathrm{d}\psi$ of swimmers. So all that we need is three functions of $c$ alone:
#
# $$
# \begin{aligned}
# H &= \frac{\bar\rho}{2Q} = \frac1q\Big(c + \int_c^\pi E\,\mathrm{d}\psi\Big), \\
# \Gamma &= \frac{2A\sin c}{Q} = \frac{2\sin c}{q}, \\
# G &= 1 - \frac{T}{Q} = 1 - \frac{2}{q}\int_c^\pi E\sin^2\psi\,\mathrm{d}\psi.
# \end{aligned}
# $$
#
# We call $H$ the *pile-up*. It says how much density goes with a given pressure, and is 1 where nobody parks.

# %% tags=["remove-input"]
table(
    ["parking angle $c$", "tilt $b$", "pile-up $H$", r"drain $\Gamma$", "bend $G$"],
    [
        (
            f"{c}°",
            *(f"{value:z.2f}".replace("-", "−") for value in _closure.moments(np.radians(c))[:4]),
        )
        for c in (0, 15, 30, 45, 60)
    ],
)

# %% [markdown]
# ## The profile
#
# Fact 3 now reads $Q'/Q = -\Gamma/\ell - G/r$. Integrate it outward from the centre, where the density is $\bar\rho(0)$, and use $\bar\rho = 2HQ$:
#
# $$
# \bar\rho(r) = \bar\rho(0)\,H\,\exp\Big[-\!\int_0^r\!\Big(\frac{\Gamma}{\ell} + \frac{G}{\tilde r}\Big)\,\mathrm{d}\tilde r\Big].
# $$
#
# **The density is the pile-up times the pressure.** The pile-up follows the parking angle at once. The pressure answers only through an integral, so it needs some distance to fall. In between lies the rim.

# %% tags=["remove-input"]
show(figures.rise_and_fall(solved))

# %% [markdown]
# The profile needs $c(r)$, and $c(r)$ comes from what is seen of the profile. So we start from an even disc, and go back and forth until the two agree. The total mass fixes $\bar\rho(0)$.
#
# Last, we put $D_x$ back, approximately. It does two things. First, the swimmers' net flow is no longer zero, but must cancel what diffuses: the right side of fact 2 becomes $D_x\bar\rho'/v_0$. Carried into fact 3, that acts as a second pressure, $D_x\bar\rho/(v_0\ell)$, which is drained along with $Q$. Second, it blurs the parked particles over $\sqrt{D_x/D_\theta}$, about as far as they jiggle while they turn.
#
# Here is the heart of `jl.ring_theory`. It cuts the group into thin rings, or *shells*. `by_swimmers` is the share of the whole pressure that is $Q$.

# %% tags=["remove-input"]
listing(_closure.densities, _closure.solve)

# %% [markdown]
# ## Where it holds, and where it fails


# %% tags=["run"]
def compare(model, degrees, threshold_ratio, length):
    setting = {"alpha": np.radians(degrees), "threshold_ratio": threshold_ratio}
    model = model.replace(**setting, rotational_diffusion=model.speed / length)
    both = {}
    for solve in (jl.solve_radial, jl.ring_theory):
        with warnings.catch_warnings(action="ignore"), suppress(ValueError, jl.SolverError):
            both[solve.__name__] = solve(model)
    return misses_of(**both)


plane = {
    "degrees": (30, 45, 60, 90, 120, 135, 150, 165),
    "threshold_ratio": (0.6, 0.8, 1, 1.4, 2, 2.8),
    "length": (11, 22, 44),
}


@results.run(jl.Model())
def theory_misses(model, plane=plane):
    return jl.ensemble(compare, plane, model=model)


# %% tags=["remove-input"]
rings = theory_misses.assign(close=is_close(theory_misses)).stack(case=list(plane))
rings = rings.isel(case=rings["clear"].data > 0)
wide = rings.isel(case=((rings["degrees"] >= 60) & (rings["degrees"] <= 150)).data)
trusted = rings.isel(case=((rings["warned"] == 0) & rings["miss"].notnull().all("measure")).data)
say(f"""
**For cones from 60° to 150°, the theory is close to the PDE for {wide["close"].sum():d} of the {wide.sizes["case"]} rings that we tried.** It is worst under a narrow cone, and where the ring is hardly larger than $\\ell$. It has no walls, and it never lets a particle escape, so it cannot say [when a ring evaporates](11-onset.ipynb#too-large-or-too-leaky).
""")
show(figures.theory_map(results))

# %% tags=["remove-input"]
worst = abs(trusted["miss"]).max("case")
say(f"""
`jl.ring_theory` warns at most of the settings where it is off. Where it gave no warning on this map, its greatest error was {worst[0]:.1%} in the radius, {worst[1]:.1%} in the middle's density, {worst[2]:.1%} in the rim's width and {worst[3]:.1%} in its contrast. Nothing in the theory is fitted, but we did try a few shapes for $E$, and a few ways to put $D_x$ back, and kept those that did best.
""")

# %% [markdown]
# ## Things to try
#
# 1. Make the persistence length as short as the slider allows. What becomes of the rim, and why?
#
#    <details><summary>Answer</summary>
#
#    It gets lower, and the ring shrinks. The pressure now drains within a shorter distance, before the parking angle and the pile-up have grown as much.
#
#    </details>
#
# 2. Show that in a steady state, far from any wall, the mean of $r\cos\psi$ is $\ell$ times the share that swims. Then check it: with `ring = jl.solve_radial()`, that mean is `(ring.r * np.cos(ring.psi)).weighted(ring.state * ring.area).mean()`.
#
#    <details><summary>Answer</summary>
#
#    $r\cos\psi$ is a particle's position along its own heading. Swimming raises it at the speed $v_0$, and turning wears its mean away at the rate $D_\theta$. In a steady state the two balance. This needs no assumption, and holds with $D_x$ too.
#
#    </details>
