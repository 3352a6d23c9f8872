namespace GaugeActors.Devices.Twl6030;

/// <summary>Decides when to recalibrate the offset. The chip counts nothing meanwhile, so calibration waits until the pack rests.</summary>
/// <param name="settings">What makes a calibration old.</param>
/// <param name="clock">The station's clock.</param>
/// <param name="restCountsPerSecond">The fastest counting that is taken for rest.</param>
internal sealed class CalibrationSchedule(Twl6030Settings settings, TimeProvider clock, double restCountsPerSecond)
{
    // Longer than a drive's stops, so that a burst of load is unlikely to fall in the blind time.
    private static readonly TimeSpan LeastRest = TimeSpan.FromMinutes(2);

    // A chip that is found running is taken to have been calibrated just now, so that restarting the host changes nothing.
    private long _calibratedAt = clock.GetTimestamp();
    private double? _calibratedC;
    private bool _hasCalibrated;
    private long _activeAt = clock.GetTimestamp();
    private Twl6030Count? _last;

    /// <summary>Takes in a reading, and says whether to calibrate now.</summary>
    public bool IsDue(Twl6030Count count, double? temperatureC)
    {
        if (!IsResting(count))
            _activeAt = clock.GetTimestamp();
        _last = count;
        _calibratedC ??= temperatureC;

        // An offset of zero is also what a chip has that was started but never calibrated.
        var isOld = (count.Offset == 0 && !_hasCalibrated)
            || Math.Abs(temperatureC - _calibratedC ?? 0) >= settings.RecalibrateKelvin
            || clock.GetElapsedTime(_calibratedAt) >= settings.RecalibrateAfter;
        return isOld && !count.IsBlank && !count.IsCalibrating && clock.GetElapsedTime(_activeAt) >= LeastRest;
    }

    /// <summary>Notes a calibration. The next reading gives its temperature.</summary>
    public void Calibrated() => (_calibratedAt, _calibratedC, _hasCalibrated) = (clock.GetTimestamp(), null, true);

    private bool IsResting(Twl6030Count count)
    {
        if (_last is not { } last)
            return false;

        // One count in a short period is a large current, and may be only rounding.
        var most = Math.Max(restCountsPerSecond * count.PeriodSeconds, 1);
        long samples = (count.Samples - last.Samples) & ((1 << SampleCount.Bits) - 1);
        return Math.Abs(count.LastSample - count.Offset) <= most
            && Math.Abs(unchecked(count.Accumulator - last.Accumulator) - count.Offset * samples) <= most * samples;
    }
}
