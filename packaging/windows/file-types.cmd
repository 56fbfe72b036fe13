@echo off
rem Makes a double click open Lucido's own files, and offers it under "Open with" for the others.
rem It changes only this user's settings. "file-types remove" undoes it.
setlocal
set "classes=HKCU\Software\Classes"
set "own=lucido fun blk intml sky"
set "others=ml ipynb c cpp cc java pas pp adb iml dl lp pl"
if /i "%~1"=="remove" goto remove

reg add "%classes%\Lucido.File" /ve /d "Lucido file" /f >nul || goto failed
reg add "%classes%\Lucido.File\DefaultIcon" /ve /d "%~dp0lucido.exe,0" /f >nul
reg add "%classes%\Lucido.File\shell\open\command" /ve /d "\"%~dp0lucido.exe\" \"%%1\"" /f >nul || goto failed
for %%e in (%own%) do reg add "%classes%\.%%e" /ve /d Lucido.File /f >nul
for %%e in (%own% %others%) do reg add "%classes%\.%%e\OpenWithProgids" /v Lucido.File /f >nul
echo Lucido now opens its files. Run this again if you move its folder.
goto end

:remove
for %%e in (%own%) do reg query "%classes%\.%%e" /ve 2>nul | findstr Lucido.File >nul && reg delete "%classes%\.%%e" /ve /f >nul
for %%e in (%own% %others%) do reg delete "%classes%\.%%e\OpenWithProgids" /v Lucido.File /f >nul 2>nul
reg delete "%classes%\Lucido.File" /f >nul 2>nul
echo Lucido no longer opens its files.
goto end

:failed
echo Windows did not let the file types be changed.

:end
pause
