using System.Net.Security;
using System.Security.Cryptography;
using GaugeActors.Configuration;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace GaugeActors.Web.Access;

/// <summary>Serves HTTPS from PEM files, and takes up a renewed certificate without a restart.</summary>
internal sealed class ServerCertificate(string file, string? keyFile)
{
    private readonly Lock _guard = new();
    private (DateTime, DateTime) _writtenAt;
    private SslStreamCertificateContext? _context;

    /// <summary>Does nothing if the options name no certificate.</summary>
    public static void Use(KestrelServerOptions kestrel, HttpOptions options)
    {
        if (options.CertificateFile is not { } file)
            return;

        var certificate = new ServerCertificate(file, options.KeyFile);
        kestrel.ConfigureHttpsDefaults(https =>
        {
            https.ServerCertificate = certificate.Current().TargetCertificate;
            https.OnAuthenticate = (_, tls) => (tls.ServerCertificate, tls.ServerCertificateContext) = (null, certificate.Current());
        });
    }

    private SslStreamCertificateContext Current()
    {
        lock (_guard)
        {
            try
            {
                var writtenAt = (WrittenAt(file), WrittenAt(keyFile ?? file));
                if (_context is null || writtenAt != _writtenAt)
                    (_context, _writtenAt) = (SslStreamCertificateContext.Create(Pem.Certificate(file, keyFile), Pem.Authorities(file), offline: true), writtenAt);
            }
            catch (Exception error) when (_context is not null && error is (IOException or UnauthorizedAccessException or CryptographicException or ArgumentException))
            {
                // A renewal writes two files, and until both are written the old pair serves.
            }

            return _context;
        }
    }

    // Renewal tools often point a link at a new file.
    private static DateTime WrittenAt(string path) => (File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path)).LastWriteTimeUtc;
}
