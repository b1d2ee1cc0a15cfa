import numpy as np
import pytest
import xarray as xr

import janus_lib as jl

X = (np.arange(250) + 0.5) * 1.0
PLACE = (X - 110) + 1j * (X[:, None] - 135)


def field(values):
    return xr.DataArray(values / values.sum(), {"y": X, "x": X}, ("y", "x"))


def ring(radius=50.0, height=1.5):
    r = np.abs(PLACE)
    # The disc's edge is centred on the rim, so that it does not shift the peak.
    return np.maximum(r < radius, (1 + height) * np.exp(-(((r - radius) / 5) ** 2) / 2))


def test_a_known_ring_is_measured_off_centre():
    found = jl.annulus(field(ring()))
    assert jl.centre_of_mass(field(ring())) == pytest.approx((110, 135))
    assert found and found.regime == "annulus"
    assert found.radius == pytest.approx(50, abs=0.1)
    assert found.contrast == pytest.approx(2.5, rel=0.01)
    assert found.width == pytest.approx(10 * np.sqrt(2 * np.log(2.5 / 1.75)), rel=0.02)


@pytest.mark.parametrize(
    "values", [np.ones((250, 250)), 1.0 * (abs(PLACE) < 50), np.exp(-(abs(PLACE / 30) ** 2))]
)
def test_no_ring_is_said_plainly(values):
    found = jl.annulus(field(values))
    assert not found
    assert np.isnan([found.radius, found.contrast]).all()
    assert str(found).startswith("no ring: ")


def test_no_group_forms_past_the_onset():
    assert (
        jl.annulus(jl.solve_pde(jl.Model(np.pi, 1.2), 16, 8, initial="uniform")).regime
        == "no group"
    )


def test_few_particles_in_a_flat_disc_seldom_pass_for_a_ring_or_a_polygon():
    rng, regimes = np.random.default_rng(5), []
    for _ in range(40):
        disc = 125 + 125j + 55 * np.sqrt(rng.random(200)) * np.exp(2j * np.pi * rng.random(200))
        start = np.column_stack([disc.real, disc.imag, 2 * np.pi * rng.random(200)])
        regimes.append(jl.annulus(jl.simulate_agents(initial=start, t_end=0)).regime)
    assert regimes.count("disc") + regimes.count("undecided") >= 39


def test_cross_sections_of_a_tilted_plane_are_exact():
    plane = xr.DataArray(1000 + 2 * X + 3 * X[:, None], {"y": X, "x": X}, ("y", "x"))
    sections = jl.cross_sections(plane, [0.0, 0.7], centre=(100, 120))
    for angle, section in zip((0.0, 0.7), sections, strict=True):
        near = section.sel(s=slice(-90, 90))
        np.testing.assert_allclose(near, 1560 + near["s"] * (2 * np.cos(angle) + 3 * np.sin(angle)))
    assert sections[0].sel(s=-101).isnull()


def test_the_band_is_the_5th_to_95th_percentile():
    square = field(ring() * (1 + 0.5 * np.cos(4 * np.angle(PLACE))))
    sections, band = (
        f(square).sel(s=slice(-100, 100)) for f in (jl.cross_sections, jl.mean_cross_section)
    )
    np.testing.assert_allclose(
        [band["low"], band["high"]], np.percentile(sections, [5, 95], axis=0)
    )
    np.testing.assert_allclose(band["mean"], sections.mean("angle"))


def test_shape_modes_find_the_corners():
    triangle = field(ring() * (1 + 0.6 * np.cos(3 * (np.angle(PLACE) - 0.4))))
    modes = jl.shape_modes(triangle)
    assert complex(modes.sel(mode=3)) == pytest.approx(0.3 * np.exp(1.2j), abs=2e-3)
    assert abs(modes.drop_sel(mode=3)).max() < 5e-3
    assert jl.annulus(triangle).regime == "polygon"


def test_the_perception_field_reproduces_the_active_density(nominal):
    active = (nominal["state"] * (jl.perception_field(nominal) > 1)).mean("theta") * 2 * np.pi
    assert jl.l1_distance(active, jl.density(nominal, "active")) < 1e-4


def left_share(cells, share, side=250.0, rows=None):
    """A unit mass spread evenly over the left `share` of the arena."""
    x = (np.arange(cells) + 0.5) * side / cells
    values = np.tile(np.clip(share * cells - np.arange(cells), 0, 1.0), (rows or cells, 1))
    values /= values.sum() * (side / cells) ** 2
    return xr.DataArray(values, {"y": x[: len(values)], "x": x}, ("y", "x"))


@pytest.mark.parametrize(("coarse", "fine"), [(8, 16), (12, 20), (4, 252), (64, 100)])
def test_densities_on_two_grids_of_one_arena_are_compared(coarse, fine):
    half, quarter = left_share(coarse, 0.5), left_share(fine, 0.25)
    assert jl.l1_distance(half, left_share(fine, 0.5)) == pytest.approx(0, abs=1e-12)
    assert jl.l1_distance(half, quarter) == jl.l1_distance(quarter, half) == pytest.approx(1)
    assert jl.l1_distance(0 * half, left_share(fine, 0.37)) == pytest.approx(1)
    strips = left_share(coarse, 0.5, rows=coarse // 2), left_share(fine, 0.25, rows=fine // 2)
    assert jl.l1_distance(*strips) == pytest.approx(1)


def test_runs_of_every_kind_are_compared(nominal, swarm):
    even = [jl.solve_pde(nx=nx, ntheta=4, t_end=0, initial="uniform") for nx in (8, 16)]
    assert jl.l1_distance(*even) < 1e-6
    assert jl.l1_distance(nominal, jl.solve_radial(nr=60, npsi=12)) < 0.5
    assert 1 < jl.l1_distance(nominal, swarm) <= 2


def test_densities_of_different_arenas_are_refused():
    one, finer = left_share(8, 1), left_share(16, 1)
    others = [left_share(cells, 1, side=251) for cells in (8, 16)]
    for other in (*others, finer[:8], finer.assign_coords(x=finer["x"] + 20)):
        with pytest.raises(ValueError, match="different arenas: x 0 to 250, y 0 to 250 µm; and"):
            jl.l1_distance(one, other)
