namespace GaugeActors;

/// <summary>Why a request was refused.</summary>
public enum RefusalKind
{
    /// <summary>A value in it is wrong.</summary>
    Invalid,

    /// <summary>There is no such pack or bay.</summary>
    NotFound,

    /// <summary>The pack or bay is not in a state for it.</summary>
    Conflict,
}

/// <summary>What an actor is sent in place of the answer to a request that changed nothing.</summary>
/// <param name="Kind">The kind of cause.</param>
/// <param name="Reason">The cause, in plain words.</param>
public sealed record Refusal(RefusalKind Kind, string Reason)
{
    /// <summary>The longest id, reason or holder.</summary>
    internal const int LongestText = 200;

    /// <summary>A swap was refused because too few packs are ready.</summary>
    internal bool LacksReadyPacks { get; init; }

    internal static Refusal NoPack(string id) => new(RefusalKind.NotFound, $"No pack \"{id}\" has been seen here.");

    internal static Refusal Invalid(FormattableString reason) => new(RefusalKind.Invalid, FormattableString.Invariant(reason));

    internal static Refusal Conflict(FormattableString reason) => new(RefusalKind.Conflict, FormattableString.Invariant(reason));

    internal static Refusal? OfId(string? id) => OfText("a pack id", id);

    internal static Refusal? OfGiver(string? by) => by is null ? null : OfText("the name of who gives the order", by);

    internal static Refusal? OfText(string name, string? text) => string.IsNullOrWhiteSpace(text) || text.Length > LongestText || text.Any(char.IsControl)
        ? Invalid($"Expected {name} of 1 to {LongestText} characters, on one line.")
        : null;
}

/// <summary>A request to a <see cref="GaugeStation"/> was refused, and changed nothing.</summary>
public sealed class GaugeRefusedException : Exception
{
    internal GaugeRefusedException(Refusal refusal)
        : base(refusal.Reason) => Kind = refusal.Kind;

    /// <summary>The kind of cause.</summary>
    public RefusalKind Kind { get; }
}
