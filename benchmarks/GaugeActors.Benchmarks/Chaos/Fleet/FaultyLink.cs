using GaugeActors.Hub.Writing;
using GaugeActors.Uplink.Protocol;

namespace GaugeActors.Benchmarks.Chaos.Fleet;

/// <summary>The network between the stations and the hub. Every message goes through the protocol's encoding and the hub's rules.</summary>
/// <param name="hub">The hub.</param>
/// <param name="random">Decides each upload's fate.</param>
/// <param name="diary">Counts the faults.</param>
/// <param name="spoil">Changes an upload, to show that the checks can fail.</param>
internal sealed class FaultyLink(HubNode hub, Random random, Diary diary, Func<Upload, Upload>? spoil)
{
    private readonly List<Upload> _late = [];

    public bool HasLateUploads => _late.Count > 0;

    public async Task<UploadAnswer> SendAsync(Site site, Upload upload)
    {
        if (site.IsCutOff)
            throw new IOException("The link is cut.");

        switch (random.NextDouble() < site.FaultShare ? random.Next(9) : -1)
        {
            case 0 or 1:
                throw Fault("upload lost");
            case 2 or 3:
                _late.Add(upload);
                throw Fault("upload held back");
            case 4 or 5:
                await DeliverAsync(upload);
                throw Fault("answer lost");
            case 6:
                await DeliverAsync(upload);
                site.Kill();
                throw Fault("killed before the answer");
            case 7 or 8:
                diary.Count("link: upload repeated later");
                _late.Add(upload);
                break;
        }

        return await DeliverAsync(upload);
    }

    /// <summary>Any one of the uploads that were held back or repeated reaches the hub.</summary>
    public Task DeliverLateAsync()
    {
        var index = random.Next(_late.Count);
        var upload = _late[index];
        _late.RemoveAt(index);
        return DeliverAsync(upload);
    }

    private static T OverTheWire<T>(T message) => UplinkWire.Decode<T>(UplinkWire.Encode(message));

    private IOException Fault(string what)
    {
        diary.Count($"link: {what}");
        return new IOException(what);
    }

    private async Task<UploadAnswer> DeliverAsync(Upload sent)
    {
        var upload = OverTheWire(spoil?.Invoke(sent) ?? sent);
        var fault = UploadRules.Check(upload);
        diary.Check("the hub takes every upload", fault is null, () => fault!);
        return OverTheWire(await hub.UploadAsync(upload));
    }
}
