using System.Globalization;
using GaugeActors.Devices;
using GaugeActors.Devices.Ina228;

namespace GaugeActors.Bays;

/// <summary>Reads one of a bay's own sensors. One that fails gives no value and says why; the counting goes on.</summary>
/// <param name="name">What it is, in a message.</param>
/// <param name="options">Its source and scale.</param>
/// <param name="plausible">Outside this range it is open, shorted or wrongly scaled.</param>
/// <param name="connect">Makes a link to a chip on another bus.</param>
internal sealed class Sensor(string name, SensorOptions options, (double Least, double Most) plausible, Func<I2cPlace, IDeviceLink> connect)
{
    /// <summary>Why the last read gave nothing; null if it gave a value.</summary>
    public string? Fault { get; private set; }

    public static Sensor Voltage(SensorOptions options, Gauging.Cell cell, Func<I2cPlace, IDeviceLink> connect) =>
        new("voltage sensor", options, (0.01, 1.5 * cell.FullVoltage * cell.Series), connect);

    public static Sensor Thermistor(SensorOptions options, Func<I2cPlace, IDeviceLink> connect) => new("thermistor", options, (-55, 150), connect);

    public async Task<double?> ReadAsync()
    {
        try
        {
            var scaled = await ReadRawAsync() * options.Scale + options.Offset;
            var value = scaled is { } volts && options.Ntc is { } ntc ? ntc.Celsius(volts) : scaled;
            Fault = value is null ? $"The {name} gives no value."
                : value >= plausible.Least && value <= plausible.Most ? null
                : FormattableString.Invariant($"The {name} is outside {plausible.Least:0.##} to {plausible.Most:0.##}: it is open, shorted or wrongly scaled.");
            return Fault is null ? value : null;
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            Fault = $"The {name} can't be read: {error.Message}";
            return null;
        }
    }

    private async Task<double?> ReadRawAsync()
    {
        if (options.Ina228 is { } place)
            return await Ina228Driver.ReadVoltageAsync(connect(place), place.Address);
        if (options.File is not { } path)
            return options.Read!();

        using var file = File.OpenText(path);
        var text = new char[64];
        return double.TryParse(text.AsSpan(0, file.ReadBlock(text)), NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            ? number
            : throw new FormatException($"{path} does not hold one number.");
    }
}
