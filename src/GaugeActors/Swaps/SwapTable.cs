using GaugeActors.Events;

namespace GaugeActors.Swaps;

/// <summary>The swaps that are kept at hand: the latest, by which a repeated request is known, and any that left packs owed.</summary>
internal sealed class SwapTable
{
    public const int Kept = 1000;

    private readonly Dictionary<long, Swap> _byNumber = [];
    private readonly Dictionary<string, long> _numbers = [];
    private readonly SortedSet<long> _unsettled = [];

    public Swap? Latest { get; private set; }

    /// <summary>A station serves one customer at a time, or it could not tell whose pack has turned up.</summary>
    public Swap? Running => Latest is { Step: not SwapStep.Ended } ? Latest : null;

    /// <summary>Oldest first.</summary>
    public IEnumerable<Swap> All => _byNumber.Values.OrderBy(swap => swap.Number);

    public Swap? Find(string id) => _numbers.TryGetValue(id, out var number) ? _byNumber[number] : null;

    public Swap? Find(long number) => _byNumber.GetValueOrDefault(number);

    public bool IsUnsettled(Swap swap) => _unsettled.Contains(swap.Number);

    public Swap? UnsettledOf(string customer) => _unsettled.Select(number => _byNumber[number]).FirstOrDefault(swap => swap.Customer == customer);

    public void Apply(Swap swap)
    {
        (_byNumber[swap.Number], _numbers[swap.Id], Latest) = (swap, swap.Number, swap);

        // What an unresolved swap owes is not known, so it is left to the operator.
        if (swap is { Step: SwapStep.Ended, Owed: not 0, Outcome: not SwapState.Unresolved })
            _unsettled.Add(swap.Number);
        _unsettled.Remove(swap.Settles);
        Forget(swap.Settles);
        Forget(swap.Number - Kept);
    }

    public SwapList Snapshot() => new() { Swaps = [.. All] };

    private void Forget(long number)
    {
        if (number <= Latest!.Number - Kept && !_unsettled.Contains(number) && _byNumber.Remove(number, out var old) && _numbers[old.Id] == number)
            _numbers.Remove(old.Id);
    }
}
