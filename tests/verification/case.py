from piggynav.formats.inputs.submission import read_constellation, read_transfer
from piggynav.formats.submission import constellation_text, transfer_text
from piggynav.verification.verify import verify

from .flights import deploy, fleet, sites_at, three_satellites


class Case:
    """A valid submission as text, and the study to judge it by; a test changes one thing."""

    def __init__(self, study, folder):
        self.folder, self.sites = folder, sites_at((30, 110), (40, 120))
        self.flight, self.market, self.tolerances = (
            study.to_flight(),
            study.to_market(),
            study.to_tolerances(),
        )
        self.service = study.to_service().changed(step=7200.0)
        self.write(*three_satellites(self.flight))

    def write(self, constellation, rides):
        self.constellation = constellation_text(constellation).splitlines()
        self.transfer = transfer_text(rides, self.flight).splitlines()
        self.launches = list({ride.id: ride for ride, _ in rides if not ride.dedicated}.values())

    def fly(self, *rides, **how):
        self.write(*fleet(self.flight, *(deploy(ride, self.flight, **how) for ride in rides)))

    def row(self, keyword, which=0):
        """The row after a keyword."""
        return [row for row, line in enumerate(self.transfer) if line.startswith(keyword)][which] + 1

    def add(self, row, column, amount, lines=None):
        lines = lines or self.transfer
        words = lines[row].split()
        words[column] = repr(float(words[column]) + amount)
        lines[row] = " ".join(words)

    def verdict(self):
        paths = self.folder / "constellation.txt", self.folder / "transfer.txt"
        for path, lines in zip(paths, (self.constellation, self.transfer), strict=True):
            path.write_text("\n".join(lines))
        files = read_constellation(paths[0]), read_transfer(paths[1])
        return verify(
            *files, self.sites, self.launches, self.flight, self.market, self.service, self.tolerances
        )

    def broken(self):
        return {fault.rule for fault in self.verdict().faults}
