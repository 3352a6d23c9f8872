using Akka.Actor;
using GaugeActors.Bays;
using GaugeActors.Events;

namespace GaugeActors.Packs;

/// <summary>From the uplink. Answered with <see cref="PackRecord"/>.</summary>
internal sealed record GetPackRecord(string PackId) : IPackMessage, INoSerializationVerificationNeeded;

/// <summary>A pack's state and status, and the number of its last stored event.</summary>
internal sealed record PackRecord(PackState State, PackStatus Status, long Sequence) : INoSerializationVerificationNeeded;

/// <summary>Has a pack, seen here or not, store a hold or a release from the hub, unless it knows of it.</summary>
internal sealed record TakeHold(string PackId, FleetHoldChanged Change) : IPackOrder, INoSerializationVerificationNeeded;

/// <summary>Has a pack in a bay take up what another station learned before this visit.</summary>
/// <param name="PackId">Its id.</param>
/// <param name="Station">That station.</param>
/// <param name="Learning">What it learned. Only the gauge's state is taken.</param>
/// <param name="Away">The time from leaving there to arriving here.</param>
/// <param name="First">The visit's first reading.</param>
/// <param name="Later">Its stored readings since.</param>
internal sealed record TakeLearning(string PackId, string Station, LearningImported Learning, TimeSpan Away, PackGauged First, PackUpdated[] Later)
    : IPackOrder, INoSerializationVerificationNeeded;
