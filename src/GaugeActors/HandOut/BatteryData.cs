using System.Text.Json.Serialization;

namespace GaugeActors;

/// <summary>A pack in the shape of OCPP 2.1's <c>BatteryData</c>. Sending it, with a token and a request id, is the host's job.</summary>
/// <param name="EvseId">The bay's place in the configuration, from 1.</param>
/// <param name="SerialNumber">The pack's id.</param>
/// <param name="SoC">Its state of charge.</param>
/// <param name="SoH">Its health by capacity, at most 100; 100 until it is known.</param>
/// <param name="ProductionDate">When it was made, if it says.</param>
/// <param name="VendorInfo">Its maker and model, if it says.</param>
public sealed record BatteryData(
    [property: JsonPropertyName("evseId")] int EvseId,
    [property: JsonPropertyName("serialNumber")] string SerialNumber,
    [property: JsonPropertyName("soC")] double SoC,
    [property: JsonPropertyName("soH")] double SoH,
    [property: JsonPropertyName("productionDate"), JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] DateTimeOffset? ProductionDate,
    [property: JsonPropertyName("vendorInfo"), JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? VendorInfo)
{
    private const int LongestSerial = 50, HashDigits = 8;

    /// <summary>OCPP has no way to say unknown or old, so a pack that is stale or has no figures yet is left out.</summary>
    internal static IReadOnlyList<BatteryData> Of(IReadOnlyList<BayStatus> bays, IReadOnlyList<PackStatus> packs)
    {
        var slots = bays.Index().ToDictionary(bay => bay.Item.Name, bay => bay.Index + 1);
        return [.. packs.Where(pack => pack is { Stale: false, SocPercent: not null }).Select(pack => new BatteryData(
            slots[pack.Bay!],
            Shorten(pack.Id),
            Percent(pack.SocPercent!.Value),
            Percent(pack.CapacityHealthPercent ?? 100),
            pack.Manufacturer?.Date is { } date ? new DateTimeOffset(date, TimeOnly.MinValue, TimeSpan.Zero) : null,
            $"{pack.Manufacturer?.Name} {pack.Manufacturer?.Model}".Trim() is { Length: > 0 } vendor ? vendor : null))];
    }

    internal static double Percent(double value) => Math.Round(Math.Clamp(value, 0, 100), 1);

    // Two long ids that begin alike must not become one.
    internal static string Shorten(string id) => id.Length <= LongestSerial
        ? id
        : $"{id[..(LongestSerial - HashDigits - 1)]}~{Convert.ToHexStringLower(System.Security.Cryptography.SHA256.HashData(System.Text.Encoding.UTF8.GetBytes(id)))[..HashDigits]}";
}
