namespace GaugeActors.Devices;

/// <summary>Spaces out the tries at something that a pack seems to lack, because each costs many transfers or a timeout.</summary>
internal sealed class OptionalRead
{
    private const int FirstTries = 3, ReadingsBetweenTries = 30;

    private long _readings;

    /// <summary>It has given a value, so the pack does not lack it.</summary>
    public bool HasWorked { get; private set; }

    /// <summary>What the read gives; null if that is nothing, or if it is not tried this time.</summary>
    public T? Try<T>(Func<T?> read)
    {
        var number = _readings++;
        if (!HasWorked && number >= FirstTries && number % ReadingsBetweenTries != 0)
            return default;

        var value = read();
        HasWorked |= value is not null;
        return value;
    }

    /// <summary>As <see cref="Try"/>, for a command that only silence shows to be lacking, and only if it has never been answered.</summary>
    /// <exception cref="GlitchException">Its answer is damaged, or no longer comes.</exception>
    public T? Expect<T>(string what, Func<T?> read)
        where T : class
    {
        try
        {
            return Try(read) ?? (HasWorked ? throw new GlitchException($"The pack no longer gives its {what}.") : null);
        }
        catch (GlitchException)
        {
            _readings--;
            throw;
        }
    }
}
