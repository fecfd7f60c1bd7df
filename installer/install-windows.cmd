@echo off
rem Installs muscleinput for this user. Double-click it in Explorer.
setlocal
rem First the Pythons with wheels for MIDI.
for %%P in ("py -3.12" "py -3.11" "py -3" "python") do (
    %%~P -c "import tomllib" >nul 2>nul && set "PYTHON=%%~P" && goto install
)
echo muscleinput needs Python 3.11 or later. Install it from the page that opens, then run this again.
start "" https://www.python.org/downloads/windows/
pause
exit /b 1

:install
%PYTHON% "%~dp0install.py" --wait %*
