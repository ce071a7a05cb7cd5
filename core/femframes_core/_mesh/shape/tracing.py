"""A rough line along a tube, by walking from one cross-section to the next: the normals of each meet at its centre."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._arrays import Array, across, inner, norm, unit
from .triangles import Triangles, mean, spread_evenly

_STRIDE = 0.5  # of the radius


class Section(NamedTuple):
    centre: Array
    tangent: Array
    radius: float  # of the outside
    support: float  # how many points tell of it


class _Cloud:
    """Points spread evenly over a surface, with their normals."""

    def __init__(self, surface: Triangles, count: int) -> None:
        counts = np.bincount(spread_evenly(surface.areas, count), minlength=len(surface))
        self.points, owners = surface.scattered(counts)
        self.normals, self.solid = surface.normals[owners], surface.solid[owners]
        self._near, self._middle, self._reach = np.arange(0), np.zeros(3), -np.inf

    def around(self, centre: Array, reach: float) -> Array:
        if norm(centre - self._middle) + reach > self._reach:
            self._middle, self._reach = centre, 3 * reach
            self._near = np.flatnonzero(norm(self.points - centre) < self._reach)
        return self._near[norm(self.points[self._near] - centre) < reach]

    def start(self) -> Section | None:
        """The widest of the sections that are best covered, among those that two points near each other suggest."""
        seeds = np.linspace(0, len(self.points) - 1, 14).astype(int)[1:-1]
        found = [section for seed in seeds for section in self._suggested(seed)]
        cover = np.array([section.support / section.radius**2 for section in found])
        good = [section for section, own in zip(found, cover) if own > 0.6 * cover.max()]
        return max(good, key=lambda section: section.support, default=None)

    def _suggested(self, seed: int) -> list[Section]:
        offsets, normal = self.points - self.points[seed], self.normals[seed]
        distances, cosines = norm(offsets), self.normals @ normal
        # On one circle, the chord makes equal angles with both normals.
        rises = offsets @ normal, inner(offsets, self.normals) * np.sign(cosines)
        is_mate = (np.abs(cosines) < 0.85) & (np.abs(rises[0] + rises[1]) < 0.3 * distances)
        mates = np.flatnonzero(is_mate & (np.abs(rises[0]) > 0.15 * distances))
        for mate in mates[np.argsort(distances[mates])[:12:4]][::-1]:
            tangent = unit(np.cross(normal, self.normals[mate]))
            sideways = np.cross(tangent, self.normals[mate])
            reach = offsets[mate] @ sideways / (normal @ sideways)
            section = self.settled(Section(self.points[seed] + reach * normal, tangent, abs(reach), 0), 1.5)
            if section and section.support >= 8:
                return [section]
        return []

    def settled(self, guess: Section, widest: float) -> Section | None:
        """The section near a guess, from the points within ``widest`` times its radius."""
        centre, tangent, radius, count = guess
        ids = self.around(centre, (widest + 0.3) * radius)
        points, normals, solid = self.points[ids], self.normals[ids], self.solid[ids]
        for tolerance in (0.6, 0.4, 0.3):
            heights, offsets = (points - centre) @ tangent, across(points - centre, tangent)
            radii, lines, slopes = norm(offsets), unit(across(normals, tangent)), normals @ tangent
            facing = inner(lines, unit(offsets))
            weights = np.exp(-((heights / (0.35 * guess.radius)) ** 2) - (1 - facing**2) / tolerance**2)
            weights *= (radii < widest * guess.radius) & (np.abs(slopes) < 0.75)
            outside = weights * ((facing > 0) | ~solid)
            matrix = weights.sum() * np.eye(3) - (lines.T * weights) @ lines
            if outside.sum() < 1.5 or np.linalg.eigvalsh(matrix)[0] < 0.02 * weights.sum():
                return None
            centre = centre + np.linalg.solve(matrix, weights @ across(points - centre, lines))
            # On a cone the normals all lean one way.
            outward = normals * np.sign(facing)[:, None]
            lean = mean(outward, weights)
            spread = (outward.T * weights) @ outward / weights.sum() - 0.8 * np.outer(lean, lean)
            new = np.linalg.eigh(spread - 0.02 * np.outer(tangent, tangent))[1][:, 0]
            tangent, radius, count = new * np.sign(new @ tangent), float(mean(radii, outside)), float(outside.sum())
        return Section(centre, tangent, radius, count)

    def walk(self, start: Section) -> tuple[list[Section], bool]:
        """The sections ahead of one, and whether they come round to it again."""
        found = [start]
        for _ in range(len(self.points) // 4):
            last = found[-1]
            stride = _STRIDE * last.radius
            guess = last._replace(centre=last.centre + stride * last.tangent)
            options = (self.settled(guess, widest) for widest in (1.4, 2.5))  # a flange is wider
            least = 0.2 * start.support * (last.radius / start.radius) ** 2
            new = next((section for section in options if section and section.support > least), None)
            if (
                new is None
                or new.tangent @ last.tangent < 0.7
                or (new.centre - last.centre) @ last.tangent < 0.2 * stride
            ):
                break
            visited = norm(np.array([section.centre for section in found[:-3]]).reshape(-1, 3) - new.centre) < stride
            if visited.any():
                return [*found[1:], new], bool(visited[0])
            found.append(new)
        return found[1:], False


def trace(surface: Triangles, quick: bool = False) -> tuple[list[Section], bool]:
    """The sections of a tube in order, and whether it is a closed ring. None are found on other shapes."""
    for count in (4000, 32_000, 256_000)[: 2 if quick else 3]:
        cloud = _Cloud(surface, count)
        start = cloud.start()
        if start and start.support > 40:
            break
    if start is None:
        return [], False
    ahead, closed = cloud.walk(start)
    behind = [] if closed else cloud.walk(start._replace(tangent=-start.tangent))[0]
    return [*(section._replace(tangent=-section.tangent) for section in behind[::-1]), start, *ahead], closed
