namespace GaugeActors.Hub.Storage;

/// <summary>An order that was given at the hub.</summary>
/// <param name="At">When.</param>
/// <param name="By">Who gave it; null if that is not known.</param>
/// <param name="Text">The order, in plain words.</param>
internal sealed record OrderEntry(DateTimeOffset At, string? By, string Text);

internal sealed record OrderPage(IReadOnlyList<OrderEntry> Entries, long? NextBefore);

/// <summary>The record of operators' orders. Each is written in the transaction that carries it out.</summary>
internal static class OrderStore
{
    public static void Put(HubSession session, long atMs, string? by, string text) => session.Run("INSERT INTO orders VALUES (@0, @1, @2)", atMs, by, text);

    /// <summary>Newest first. The time is the key, so a page runs past its limit rather than end within a millisecond.</summary>
    public static OrderPage Before(HubSession session, long beforeMs, int limit)
    {
        var fromMs = session.Number("SELECT at FROM orders WHERE at < @0 ORDER BY at DESC LIMIT 1 OFFSET @1", beforeMs, limit - 1);
        var entries = session.Rows(
            row => new OrderEntry(DateTimeOffset.FromUnixTimeMilliseconds(row.GetInt64(0)), row.IsDBNull(1) ? null : row.GetString(1), row.GetString(2)),
            "SELECT at, who, what FROM orders WHERE at < @0 AND at >= @1 ORDER BY at DESC", beforeMs, fromMs);
        return new OrderPage(entries, session.Number("SELECT 1 FROM orders WHERE at < @0 LIMIT 1", fromMs) == 1 ? fromMs : null);
    }
}
