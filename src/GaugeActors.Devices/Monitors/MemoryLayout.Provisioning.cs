using System.Buffers.Binary;
using System.Text;
using GaugeActors.Gauging;

namespace GaugeActors.Devices.Monitors;

// The maker's part of the layout: written once, and the only identity that a chip with no ID ROM has.
internal static partial class MemoryLayout
{
    /// <summary>Where the maker's name, the serial number and the date are.</summary>
    public static (int Address, int Length) Label => (Name, DesignCapacity - Name);

    /// <summary>A pack's date and serial number, from the bytes of its <see cref="Label"/>; null unless it has both.</summary>
    public static string? NameByLabel(ReadOnlySpan<byte> label) =>
        IsText(label[..(Serial - Name)]) && Word(label, Serial - Name) is { } serial && PackedDate.Read(Word(label, Date - Name) ?? 0) is { } date
            ? FormattableString.Invariant($"{date:yyyyMMdd}-{serial}")
            : null;

    /// <summary>An image with the maker's data put in. What is not given is left erased.</summary>
    /// <exception cref="ChipRefusedException">A value does not fit, or would be rejected as implausible when it is read.</exception>
    public static byte[] Provision(byte[] found, ManufacturerData maker, DesignData design, Cell cell)
    {
        byte[] image = [.. found];
        image.AsSpan(Note..DesignEnd).Fill(0xFF);
        PutText(image.AsSpan(Note..Model), "note", maker.Note);
        PutText(image.AsSpan(Model..Name), "model", maker.Model);
        PutText(image.AsSpan(Name..Serial), "maker's name", maker.Name);

        // Zero and all ones are what blank memory holds, so no value may be stored as either.
        void PutWord(int address, string what, double? value, double least, double most, Func<double, double> toWord)
        {
            if (Within(what, value, least, most) is { } number)
                BinaryPrimitives.WriteUInt16LittleEndian(image.AsSpan(address), (ushort)Math.Round(toWord(number)));
        }

        PutWord(Serial, "serial number", maker.SerialNumber, 1, 65_534, serial => serial);
        PutWord(Date, "year", maker.Date?.Year, PackedDate.FirstYear, PackedDate.LastYear, _ => PackedDate.Write(maker.Date!.Value));
        PutWord(DesignCapacity, "capacity in Ah", design.CapacityAh, 0.01, 65.534, ah => ah * 1000);
        PutWord(Sense, "sense resistor in mΩ", design.SenseMilliohms ?? throw Missing("sense resistor"), 0.5, 199.99, r => r * SenseWordPerMilliohm);
        PutWord(SelfDischargeRate, "self-discharge in % a day", design.SelfDischargePercentPerDay, 0.0001, RateWordAtOnePercent, p => RateWordAtOnePercent / p);
        PutWord(EmptyVoltage, "pack's empty voltage", design.PackEmptyVoltage ?? throw Missing("empty voltage"), 0.5 * cell.Series, 65.534, v => v * 1000);
        PutWord(Taper, "taper current in A", design.TaperCurrentA, 0.001, design.CapacityAh / 2, amps => amps * 1000);
        image[ColdLoss] = (byte)Math.Round(Within("cold loss in %", design.ColdLossPercent, 0, MostLossPercent) ?? 0xFF);
        image[LoadLoss] = (byte)Math.Round(Within("load loss in %", design.LoadLossPercent, 0, MostLossPercent) ?? 0xFF);

        return ReadDesign(image, cell) is not null ? image : throw Refusal(
            $"The design does not suit the bay's cell: the empty voltage must be under {cell.FullVoltage * cell.Series:0.###} V, and the taper current at most C/2.");
    }

    private static void PutText(Span<byte> field, string what, string? text)
    {
        if (string.IsNullOrEmpty(text))
            return;
        if (text.Length > field.Length || text.Any(letter => letter is < ' ' or > '~'))
            throw Refusal($"The {what} does not fit: expected at most {field.Length} printable ASCII characters, found \"{text}\".");

        field.Clear();
        Encoding.ASCII.GetBytes(text, field);
    }

    private static double? Within(string what, double? value, double least, double most) =>
        value is null || (value >= least && value <= most) ? value : throw Refusal($"The {what} does not fit: expected {least} to {most}, found {value}.");

    private static ChipRefusedException Missing(string what) => new($"The design data needs the {what}.");

    private static ChipRefusedException Refusal(FormattableString reason) => new(FormattableString.Invariant(reason));
}
