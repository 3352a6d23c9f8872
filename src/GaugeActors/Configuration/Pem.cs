using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace GaugeActors.Configuration;

/// <summary>Reads the PEM files that settings name.</summary>
internal static class Pem
{
    public static X509Certificate2Collection Authorities(string file)
    {
        var authorities = new X509Certificate2Collection();
        authorities.ImportFromPem(Secret.ReadFile(file));
        return authorities.Count > 0 ? authorities : throw new CryptographicException($"{file} holds no PEM certificate.");
    }

    public static X509Certificate2 Certificate(string file, string? keyFile)
    {
        // Windows can't use a key for TLS straight from PEM.
        using var pem = X509Certificate2.CreateFromPem(Secret.ReadFile(file), Secret.ReadFile(keyFile ?? file));
        return X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), null);
    }

    /// <summary>Trusts these authorities, and not the machine's. Revocation is not checked, as a private authority seldom publishes it.</summary>
    public static X509ChainPolicy TrustOnly(X509Certificate2Collection authorities)
    {
        var policy = new X509ChainPolicy { TrustMode = X509ChainTrustMode.CustomRootTrust, RevocationMode = X509RevocationMode.NoCheck };
        policy.CustomTrustStore.AddRange(authorities);
        return policy;
    }

    /// <summary>Checks whichever of <c>ca-file</c>, <c>certificate-file</c> and <c>key-file</c> a section has.</summary>
    public static void Check(string? caFile, string? certificateFile, string? keyFile, string section, Mistakes mistakes)
    {
        if (caFile is not null)
            mistakes.CheckReadable($"{section}.ca-file", () => Authorities(caFile));
        if (certificateFile is not null)
            mistakes.CheckReadable($"{section}.certificate-file", () => Certificate(certificateFile, keyFile).Dispose());
        else if (keyFile is not null)
            mistakes.Add($"{section}.certificate-file", $"is missing; a key needs its certificate.");
    }
}
