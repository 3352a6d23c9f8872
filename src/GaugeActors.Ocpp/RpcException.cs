namespace GaugeActors.Ocpp;

/// <summary>A CALLERROR, sent or received. Its message never quotes the back office, whose text may hold a customer's token.</summary>
internal sealed class RpcException(string code, string message) : Exception(message)
{
    private static readonly string[] Codes =
    [
        "FormatViolation", "GenericError", "InternalError", "MessageTypeNotSupported", "NotImplemented", "NotSupported", "OccurrenceConstraintViolation",
        "PropertyConstraintViolation", "ProtocolError", "RpcFrameworkError", "SecurityError", "TypeConstraintViolation",
    ];

    // The other requests that OCPP 2.1 lets a back office make.
    private static readonly string[] Unsupported =
    [
        "AdjustPeriodicEventStream", "AFRRSignal", "CancelReservation", "CertificateSigned", "ChangeTransactionTariff", "ClearDERControl", "ClearDisplayMessage",
        "ClearTariffs", "ClearVariableMonitoring", "CostUpdated", "CustomerInformation", "DataTransfer", "DeleteCertificate", "GetChargingProfiles",
        "GetCompositeSchedule", "GetDERControl", "GetDisplayMessages", "GetInstalledCertificateIds", "GetLocalListVersion", "GetLog", "GetMonitoringReport",
        "GetPeriodicEventStream", "GetReport", "GetTariffs", "GetTransactionStatus", "InstallCertificate", "NotifyAllowedEnergyTransfer", "NotifyWebPaymentStarted",
        "PublishFirmware", "RequestStartTransaction", "RequestStopTransaction", "ReserveNow", "Reset", "SendLocalList", "SetDefaultTariff", "SetDERControl",
        "SetDisplayMessage", "SetMonitoringBase", "SetMonitoringLevel", "SetNetworkProfile", "SetVariableMonitoring", "UnlockConnector", "UnpublishFirmware",
        "UpdateDynamicSchedule", "UpdateFirmware", "UsePriorityCharging",
    ];

    public string Code => code;

    public static RpcException Received(string? code) => Codes.Contains(code) ? new(code!, $"It answered with {code}.") : new("GenericError", "It answered with an error.");

    public static RpcException NoSuchAction(string action) => Unsupported.Contains(action)
        ? new("NotSupported", $"This station does not support {action}.")
        : new("NotImplemented", "This station does not know that action.");
}
