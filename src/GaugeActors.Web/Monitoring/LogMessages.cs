using System.Net;
using GaugeActors.Devices;
using GaugeActors.Gauging;
using Microsoft.Extensions.Logging;

namespace GaugeActors.Web.Monitoring;

/// <summary>The station's log. People filter by these event ids and field names, so they stay as they are.</summary>
internal static partial class LogMessages
{
    [LoggerMessage(1, LogLevel.Information, "Pack {PackId} is in bay {Bay}.")]
    public static partial void PackInserted(this ILogger log, string packId, string bay);

    [LoggerMessage(2, LogLevel.Information, "Pack {PackId} has left bay {Bay}.")]
    public static partial void PackRemoved(this ILogger log, string packId, string bay);

    [LoggerMessage(3, LogLevel.Information, "Pack {PackId} in bay {Bay}, {Finding}: {Reason}")]
    public static partial void GaugeFound(this ILogger log, string packId, string? bay, FindingKind finding, string reason);

    [LoggerMessage(4, LogLevel.Warning, "Bay {Bay} has a fault: {Fault}")]
    public static partial void BayFaulted(this ILogger log, string bay, string fault);

    [LoggerMessage(5, LogLevel.Information, "Bay {Bay} works again.")]
    public static partial void BayRecovered(this ILogger log, string bay);

    [LoggerMessage(6, LogLevel.Error, "The station has a fault: {Fault}")]
    public static partial void StationFaulted(this ILogger log, string fault);

    [LoggerMessage(7, LogLevel.Information, "The station's fault has cleared: {Fault}")]
    public static partial void StationRecovered(this ILogger log, string fault);

    [LoggerMessage(8, LogLevel.Information, "Action {Action} on pack {PackId} in bay {Bay}, from {Client}. {Detail}")]
    public static partial void OperatorActed(this ILogger log, string action, string packId, string? bay, IPAddress? client, string detail);

    [LoggerMessage(9, LogLevel.Information, "The power budget was set to {Budget}, from {Client}.")]
    public static partial void PowerBudgetSet(this ILogger log, string budget, IPAddress? client);

    [LoggerMessage(10, LogLevel.Warning, "Pack {PackId} in bay {Bay} has the alarm {Alarm}. {Reason}")]
    public static partial void AlarmRaised(this ILogger log, string packId, string bay, Alarm alarm, string reason);

    [LoggerMessage(11, LogLevel.Information, "Pack {PackId} in bay {Bay} no longer has the alarm {Alarm}.")]
    public static partial void AlarmCleared(this ILogger log, string packId, string bay, Alarm alarm);

    // A swap is logged by its number. Its id is the caller's text, and may hold the customer's token.
    [LoggerMessage(12, LogLevel.Information, "Action {Action} on swap {Swap}, from {Client}.")]
    public static partial void SwapActedOn(this ILogger log, string action, long swap, IPAddress? client);

    [LoggerMessage(EventId = 13, Message = "Swap {Swap} is {State}, with {Owed} packs owed to the customer. {Notes}")]
    public static partial void SwapStepped(this ILogger log, LogLevel level, long swap, SwapState state, int owed, string notes);

    [LoggerMessage(14, LogLevel.Information, "The order {Method} {Route} was given by {User}.")]
    public static partial void OrderGiven(this ILogger log, string method, string route, string user);
}
