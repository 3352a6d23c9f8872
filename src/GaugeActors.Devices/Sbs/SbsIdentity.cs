using System.Globalization;
using GaugeActors.Devices.I2c;

namespace GaugeActors.Devices.Sbs;

/// <summary>What tells one Smart Battery from another, and how to speak to it.</summary>
/// <param name="Maker">ManufacturerName.</param>
/// <param name="Date">ManufactureDate.</param>
/// <param name="Serial">SerialNumber.</param>
/// <param name="Specification">SpecificationInfo: from the top, four bits each of current scale, voltage scale, version and revision.</param>
/// <param name="UsesPec">Its replies are checked.</param>
internal sealed record SbsIdentity(string Maker, ushort Date, ushort Serial, ushort Specification, bool UsesPec)
{
    private const int VersionWithPec = 3;
    private const int LargestScale = 3;

    /// <summary>The pack's id, fit for a path or a topic; empty if the maker left both its date and its serial number blank.</summary>
    public string Id => Serial is 0 or ushort.MaxValue && Date is 0 or ushort.MaxValue
        ? ""
        : $"sbs-{string.Concat(Maker.Where(char.IsAsciiLetterOrDigit))}-{Day}-{Serial:X4}";

    public double VoltsPerStep => Scale(Specification >> 8 & 0xF) / 1000;

    /// <summary>Capacities are scaled as currents are.</summary>
    public double AmpsPerStep => Scale(Specification >> 12) / 1000;

    private string Day => PackedDate.Read(Date)?.ToString("yyyyMMdd", CultureInfo.InvariantCulture) ?? $"{Date:X4}";

    /// <summary>Reads the pack's identity; null if nothing answers.</summary>
    /// <param name="bus">The bus.</param>
    /// <param name="allowPec">The bay's setting.</param>
    /// <param name="expected">The previous identity, which takes fewer reads to confirm.</param>
    public static SbsIdentity? Read(II2cBus bus, bool allowPec, SbsIdentity? expected)
    {
        if (expected?.IsPresent(bus) == true)
            return expected;

        var plain = new SbsRegisters(bus, usesPec: false);
        if (!plain.Answers())
            return null;

        SbsIdentity ReadWhole()
        {
            var specification = plain.Word(SbsCommand.SpecificationInfo);
            var usesPec = allowPec && (specification >> 4 & 0xF) == VersionWithPec;
            var pack = new SbsRegisters(bus, usesPec);
            return new(pack.Text(SbsCommand.ManufacturerName), pack.Word(SbsCommand.ManufactureDate), pack.Word(SbsCommand.SerialNumber), specification, usesPec);
        }

        // Read twice. Otherwise a swap in mid-read would combine two packs' fields into a false identity.
        var found = ReadWhole();
        return found == ReadWhole() ? found : throw new GlitchException("The pack's identity changed while it was read.");
    }

    // Serial numbers of one batch can be a single bit apart, so that is read twice.
    private bool IsPresent(II2cBus bus)
    {
        var pack = new SbsRegisters(bus, UsesPec);
        return pack.ReadsAs(SbsCommand.SerialNumber, Serial) && pack.ReadsAs(SbsCommand.ManufactureDate, Date)
            && pack.ReadsAs(SbsCommand.ManufacturerName, Maker) && pack.ReadsAs(SbsCommand.SerialNumber, Serial);
    }

    private double Scale(int exponent) => exponent <= LargestScale
        ? Math.Pow(10, exponent)
        : throw new ChipRefusedException($"This is no Smart Battery: its SpecificationInfo, {Specification:X4}, has a scale above {LargestScale}.");
}
