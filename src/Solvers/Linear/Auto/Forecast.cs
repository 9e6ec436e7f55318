namespace NativeSdp;

/// <summary>
/// Watches a method's error fall with its work, and says when the method that waits behind it would be done sooner.
/// Work is counted and not timed, so that the choice repeats.
/// </summary>
/// <param name="rivalWork">What the other method is expected to need in all; infinite if there is none.</param>
internal struct Forecast(double rivalWork)
{
    private double _work, _error = double.PositiveInfinity, _best = double.PositiveInfinity;
    private int _warnings;

    public static Forecast None => new(double.PositiveInfinity);

    public bool IsHopeless(double work, double error, double tolerance)
    {
        _best = Math.Min(_best, error);
        if (work < Math.Max(rivalWork / 32, 1.5 * _work))
        {
            return false;
        }

        // The error is taken to keep falling at the rate since the last look.
        double needed = (work - _work) * Math.Log(_best / tolerance) / Math.Log(_error / _best);
        _warnings = needed <= rivalWork ? 0 : _warnings + 1;
        (_work, _error) = (work, _best);
        return _warnings >= 3 || (work > rivalWork / 2 && !(needed <= rivalWork / 2));
    }
}
