namespace NativeSdp;

/// <summary>
/// Notices when the later half of a run, and some patience beyond it, has not cut the error by a tenth.
/// </summary>
internal struct StallWatch(int patience)
{
    private double _error = double.PositiveInfinity;
    private long _improvedAt;

    public bool HasStalled(int iteration, double error)
    {
        if (error < 0.9 * _error)
        {
            (_error, _improvedAt) = (error, iteration);
        }

        return iteration > (2 * _improvedAt) + patience;
    }
}
