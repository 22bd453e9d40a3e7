"""Seeded problems with spectra in closed form, and a judge of the answers. See scripts/check-closed-forms."""
