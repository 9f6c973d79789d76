"""The hourly shape of a PV plant's production under a clear sky, worked out offline."""

from typing import Literal

import numpy as np

from reliadash.cache import remembered
from reliadash.fleet.replay.availability import HourlyShape
from reliadash.plant.production import HOURS_IN_SHAPE

Mount = Literal["fixed", "tracking"]
_STEEPEST_TILT, _TRACKER_LIMIT, _GROUND_COVER = 35.0, 55.0, 0.35
_CLIPPED_AT = 900.0  # W/m² on the modules, above which inverters of a usual size give no more


@remembered
def clear_sky_shape(latitude: float, mount: Mount) -> HourlyShape:
    """Each hour's share of a year's irradiance on the modules, with noon at 12:00.

    It uses pvlib's simplified Solis clear sky (Ineichen, Solar Energy 82, 2008) and an isotropic sky.

    Parameters
    ----------
    latitude : float
        In degrees, north of the equator positive.
    mount : {"fixed", "tracking"}
        Facing the equator and tilted at the latitude, up to 35°; or on a level north-south axis, with backtracking.
    """
    # pvlib takes about a second to import, and only this function needs it.
    from pvlib import clearsky, irradiance, solarposition, tracking

    hours = np.arange(HOURS_IN_SHAPE) + 0.5
    day, hour_angle, north = hours // 24 + 1, np.radians(15 * (hours % 24 - 12)), np.radians(latitude)
    declination = solarposition.declination_spencer71(day)
    zenith = solarposition.solar_zenith_analytical(north, hour_angle, declination)
    azimuth = np.degrees(solarposition.solar_azimuth_analytical(north, hour_angle, declination, zenith))
    zenith = np.degrees(zenith)
    with np.errstate(all="ignore"):  # the night has no air mass and no angle of incidence
        sky = clearsky.simplified_solis(90 - zenith, dni_extra=irradiance.get_extra_radiation(day))
        tilt, facing = min(abs(latitude), _STEEPEST_TILT), 180.0 if latitude >= 0 else 0.0
        if mount == "tracking":
            angles = tracking.singleaxis(zenith, azimuth, max_angle=_TRACKER_LIMIT, gcr=_GROUND_COVER)
            tilt, facing = angles["surface_tilt"], angles["surface_azimuth"]
        plane = irradiance.get_total_irradiance(tilt, facing, zenith, azimuth, sky["dni"], sky["ghi"], sky["dhi"])
    output = np.where(zenith < 90, np.clip(np.nan_to_num(plane["poa_global"]), 0, _CLIPPED_AT), 0.0)
    return HourlyShape(output / output.sum())
